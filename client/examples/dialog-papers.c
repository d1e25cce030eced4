#include "dialog-papers.h"

enum {
    QUEUE_ROW,
    PAPER_ROW,
    NAME_ROW,
    BUTTONS_ROW,
    ERROR_ROW,
};

/* Returns NULL for an absent key, such as the queue of a print lab's paper. */
static const char *get_text(const IccmatchValue *paper, const char *key) {
    return iccmatch_value_string(iccmatch_value_get(paper, key));
}

/* A paper has a label only where its name does not tell it from the others. */
static const char *label_of_paper(const IccmatchValue *paper) {
    const char *label = get_text(paper, "label");
    return label ? label : get_text(paper, "name");
}

static const char *chosen_id(GtkComboBoxText *combo) {
    return gtk_combo_box_get_active_id(GTK_COMBO_BOX(combo));
}

static void choose_or_take_first(GtkComboBoxText *combo, const char *id) {
    if (!id || !gtk_combo_box_set_active_id(GTK_COMBO_BOX(combo), id))
        gtk_combo_box_set_active(GTK_COMBO_BOX(combo), 0);
}

static void show_error(PapersPage *page) {
    gtk_label_set_text(page->error, iccmatch_client_error(page->client));
    g_printerr("%s\n", iccmatch_client_error(page->client));
}

/* Returns "" if no paper is chosen. */
static const char *name_of_chosen_paper(const PapersPage *page) {
    const IccmatchValue *papers = iccmatch_reply_value(page->list);

    for (size_t i = 0; i < iccmatch_value_count(papers); i++) {
        const IccmatchValue *paper = iccmatch_value_at(papers, i);
        if (g_strcmp0(get_text(paper, "id"), chosen_id(page->papers)) == 0)
            return get_text(paper, "name");
    }
    return "";
}

static void fill_queues(PapersPage *page) {
    g_autofree char *chosen = g_strdup(chosen_id(page->queues));
    gtk_combo_box_text_remove_all(page->queues);

    /* The papers come sorted by queue. */
    const IccmatchValue *papers = iccmatch_reply_value(page->list);
    const char *previous = NULL;
    for (size_t i = 0; i < iccmatch_value_count(papers); i++) {
        const char *queue = get_text(iccmatch_value_at(papers, i), "queue");
        if (queue && g_strcmp0(queue, previous) != 0)
            gtk_combo_box_text_append(page->queues, queue, queue);
        previous = queue;
    }

    choose_or_take_first(page->queues, chosen);
}

static void fill_papers(PapersPage *page) {
    const char *queue = chosen_id(page->queues);
    g_autofree char *chosen = g_strdup(chosen_id(page->papers));
    gtk_combo_box_text_remove_all(page->papers);

    const IccmatchValue *papers = iccmatch_reply_value(page->list);
    for (size_t i = 0; i < iccmatch_value_count(papers); i++) {
        const IccmatchValue *paper = iccmatch_value_at(papers, i);
        if (!queue || g_strcmp0(get_text(paper, "queue"), queue) != 0)
            continue;

        gboolean is_loaded = iccmatch_value_integer(iccmatch_value_get(paper, "loaded")) != 0;
        g_autofree char *text = g_strconcat(label_of_paper(paper), is_loaded ? " (loaded)" : "", NULL);
        gtk_combo_box_text_append(page->papers, get_text(paper, "id"), text);
        g_print("paper of %s: %s\n", queue, text);
    }

    choose_or_take_first(page->papers, chosen);
    gtk_widget_set_sensitive(page->buttons, chosen_id(page->papers) != NULL);
}

static void on_list_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    PapersPage *page = userdata;
    (void)client;

    if (status < 0) {
        show_error(page);
        return;
    }

    g_autofree char *name_before = g_strdup(name_of_chosen_paper(page));
    iccmatch_reply_free(page->list);
    page->list = reply;

    page->filling = TRUE;
    fill_queues(page);
    fill_papers(page);
    page->filling = FALSE;

    /* A change to something else must not wipe out a name that is being typed. */
    const char *name = name_of_chosen_paper(page);
    if (!g_str_equal(name, name_before))
        gtk_entry_set_text(page->name, name);
    gtk_label_set_text(page->error, "");
}

void papers_page_refresh(PapersPage *page) {
    iccmatch_call_cancel(page->client, page->list_call);

    /* Without a queue, the reply has the papers of all, and so tells which queues have any. */
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_LIST_PAPERS);
    if (iccmatch_call_start(page->client, request, on_list_reply, page, &page->list_call) < 0)
        show_error(page);
    iccmatch_request_free(request);
}

static void on_queue_changed(PapersPage *page) {
    if (!page->filling)
        fill_papers(page);
}

static void on_paper_changed(PapersPage *page) {
    if (!page->filling)
        gtk_entry_set_text(page->name, name_of_chosen_paper(page));
}

/* Only a failure needs showing, because the Changed signal that follows brings the new list. */
static void on_change_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    (void)client;

    if (status < 0)
        show_error(userdata);
    iccmatch_reply_free(reply);
}

/* Frees the request. */
static void send_change(PapersPage *page, IccmatchRequest *request) {
    gtk_label_set_text(page->error, "");

    if (iccmatch_call_async(page->client, request, on_change_reply, page) < 0)
        show_error(page);
    iccmatch_request_free(request);
}

static void on_rename_clicked(PapersPage *page) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_SET_PAPERS);
    iccmatch_request_add_paper(request, chosen_id(page->papers));
    iccmatch_request_add_paper_text(request, "name", gtk_entry_get_text(page->name));
    send_change(page, request);
}

static void on_load_clicked(PapersPage *page) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_LOAD_PAPER);
    iccmatch_request_add_text(request, chosen_id(page->queues));
    iccmatch_request_add_text(request, chosen_id(page->papers));
    send_change(page, request);
}

static void add_row(GtkGrid *grid, int row, const char *title, GtkWidget *widget) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", title, "use-underline", TRUE, "mnemonic-widget",
                                    widget, "xalign", 1.0, NULL);
    gtk_grid_attach(grid, label, 0, row, 1, 1);
    gtk_grid_attach(grid, widget, 1, row, 1, 1);
}

static GtkComboBoxText *new_drop_down(PapersPage *page, void (*on_changed)(PapersPage *page)) {
    GtkComboBoxText *combo = g_object_new(GTK_TYPE_COMBO_BOX_TEXT, "hexpand", TRUE, NULL);
    g_signal_connect_swapped(combo, "changed", G_CALLBACK(on_changed), page);

    /* An empty drop-down would turn insensitive, and so lose the keyboard each time that it is filled again. */
    gtk_combo_box_set_button_sensitivity(GTK_COMBO_BOX(combo), GTK_SENSITIVITY_ON);
    return combo;
}

static void add_button(PapersPage *page, const char *title, void (*on_clicked)(PapersPage *page)) {
    GtkWidget *button = gtk_button_new_with_mnemonic(title);
    g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_clicked), page);
    gtk_container_add(GTK_CONTAINER(page->buttons), button);
}

GtkWidget *papers_page_init(PapersPage *page, IccmatchClient *client) {
    *page = (PapersPage){.client = client};
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 8, "column-spacing", 12, "margin", 16, NULL);

    page->queues = new_drop_down(page, on_queue_changed);
    page->papers = new_drop_down(page, on_paper_changed);
    page->name = GTK_ENTRY(gtk_entry_new());
    add_row(grid, QUEUE_ROW, "_Queue", GTK_WIDGET(page->queues));
    add_row(grid, PAPER_ROW, "P_aper", GTK_WIDGET(page->papers));
    add_row(grid, NAME_ROW, "_Name", GTK_WIDGET(page->name));

    page->buttons = g_object_new(GTK_TYPE_BOX, "spacing", 12, "sensitive", FALSE, NULL);
    add_button(page, "_Rename", on_rename_clicked);
    add_button(page, "_Load", on_load_clicked);
    gtk_grid_attach(grid, page->buttons, 1, BUTTONS_ROW, 1, 1);

    page->error = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, NULL);
    gtk_grid_attach(grid, GTK_WIDGET(page->error), 0, ERROR_ROW, 2, 1);
    return GTK_WIDGET(grid);
}

void papers_page_done(PapersPage *page) {
    iccmatch_reply_free(page->list);
}
