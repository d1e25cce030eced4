/* A print dialog's colour pages, built on libiccmatch's non-blocking calls:  iccmatch-dialog [--dir PATH]
 * It also prints each verdict and each paper, so that it can be followed from a terminal. */
#include <gtk/gtk.h>
#include <iccmatch.h>

#include "dialog-papers.h"

/* The rows of the profile page's grid begin with one for each drop-down. */
enum {
    DROP_DOWN_COUNT = 3,
    VERDICT_ROW = DROP_DOWN_COUNT,
    REASONS_ROW,
    TIE_ROW,
};

static const char *const condition_names[DROP_DOWN_COUNT] = {"printer", "paper", "quality"};
static const char *const condition_labels[DROP_DOWN_COUNT] = {"_Printer", "P_aper", "_Quality"};

typedef struct ColourDialog ColourDialog;

typedef struct DropDown {
    ColourDialog *dialog;
    GtkComboBoxText *combo;
    IccmatchCallId values_call;
} DropDown;

struct ColourDialog {
    GSource source; /* the event source that drives the client from GTK's main loop */
    gpointer fd_tag;
    IccmatchClient *client;
    IccmatchCallId select_call;

    DropDown drop_downs[DROP_DOWN_COUNT];
    gboolean filling; /* whether a drop-down is being changed by the program, and not by the user */
    GtkLabel *verdict;
    GtkLabel *reasons;
    GtkWidget *tie_row;
    GtkComboBoxText *tied_profiles;

    PapersPage papers;
};

static const char *get_text(const IccmatchValue *object, const char *key, const char *fallback) {
    const char *text = iccmatch_value_string(iccmatch_value_get(object, key));
    return text ? text : fallback;
}

static void show_error(ColourDialog *dialog) {
    gtk_label_set_text(dialog->reasons, iccmatch_client_error(dialog->client));
}

static void fill_drop_down(DropDown *drop_down, const IccmatchValue *offers) {
    GtkComboBoxText *combo = drop_down->combo;
    g_autofree char *chosen = g_strdup(gtk_combo_box_get_active_id(GTK_COMBO_BOX(combo)));
    drop_down->dialog->filling = TRUE;

    gtk_combo_box_text_remove_all(combo);
    gtk_combo_box_text_append(combo, "", "Any");
    for (size_t i = 0; i < iccmatch_value_count(offers); i++) {
        const IccmatchValue *offer = iccmatch_value_at(offers, i);
        gtk_combo_box_text_append(combo, get_text(offer, "value", ""), get_text(offer, "display", ""));
    }

    /* A choice that is no longer on offer stays, so that the answer shows that no profile fits it. */
    if (!gtk_combo_box_set_active_id(GTK_COMBO_BOX(combo), chosen ? chosen : "")) {
        gtk_combo_box_text_append(combo, chosen, chosen);
        gtk_combo_box_set_active_id(GTK_COMBO_BOX(combo), chosen);
    }

    drop_down->dialog->filling = FALSE;
}

static void show_verdict(ColourDialog *dialog, const char *verdict, const IccmatchValue *best,
                         gboolean is_tie) {
    const char *title = "No profile";
    if (is_tie)
        title = "Several profiles fit";
    else if (best)
        title = get_text(best, "description", "Unnamed");

    g_autofree char *markup = g_markup_printf_escaped("<b>%s</b> (%s)", title, verdict);
    gtk_label_set_markup(dialog->verdict, markup);
}

static void show_reasons(ColourDialog *dialog, const IccmatchValue *best, gboolean is_tie) {
    g_autoptr(GString) text = g_string_new(is_tie ? "" : get_text(best, "path", ""));

    const IccmatchValue *reasons = iccmatch_value_get(best, "reasons");
    for (size_t i = 0; i < iccmatch_value_count(reasons); i++) {
        const IccmatchValue *reason = iccmatch_value_at(reasons, i);
        if (text->len > 0)
            g_string_append_c(text, '\n');
        g_string_append_printf(text, "%s: %s", get_text(reason, "label", ""), get_text(reason, "outcome", ""));

        const char *stated = get_text(reason, "stated_display", NULL);
        if (stated)
            g_string_append_printf(text, ", %s (%s)", stated, get_text(reason, "origin", ""));
    }

    gtk_label_set_text(dialog->reasons, text->str);
}

static void fill_tied_profiles(ColourDialog *dialog, const IccmatchValue *matches) {
    gtk_combo_box_text_remove_all(dialog->tied_profiles);

    for (size_t i = 0; i < iccmatch_value_count(matches); i++) {
        const IccmatchValue *match = iccmatch_value_at(matches, i);
        gtk_combo_box_text_append(dialog->tied_profiles, get_text(match, "id", ""),
                                  get_text(match, "description", "Unnamed"));
    }

    gtk_combo_box_set_active(GTK_COMBO_BOX(dialog->tied_profiles), 0);
}

static void show_answer(ColourDialog *dialog, const IccmatchValue *answer) {
    const char *verdict = get_text(answer, "verdict", "none");
    const IccmatchValue *matches = iccmatch_value_get(answer, "matches");
    const IccmatchValue *best = iccmatch_value_at(matches, 0);
    gboolean is_tie = iccmatch_value_count(matches) > 1;

    show_verdict(dialog, verdict, best, is_tie);
    show_reasons(dialog, best, is_tie);
    fill_tied_profiles(dialog, is_tie ? matches : NULL);
    gtk_widget_set_visible(dialog->tie_row, is_tie);

    g_print("%s %s\n", verdict, is_tie ? "" : get_text(best, "id", ""));
}

static void on_values_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    DropDown *drop_down = userdata;
    (void)client;

    if (status < 0)
        show_error(drop_down->dialog);
    else
        fill_drop_down(drop_down, iccmatch_reply_value(reply));
    iccmatch_reply_free(reply);
}

static void on_select_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    ColourDialog *dialog = userdata;
    (void)client;

    if (status < 0)
        show_error(dialog);
    else
        show_answer(dialog, iccmatch_reply_value(reply));
    iccmatch_reply_free(reply);
}

/* Makes a request whose conditions are the choices in the first count drop-downs. */
static IccmatchRequest *new_query(const ColourDialog *dialog, IccmatchMethod method, size_t count) {
    IccmatchRequest *request = iccmatch_request_new(method);
    iccmatch_request_set_text(request, "locale", g_get_language_names()[0]);

    for (size_t i = 0; i < count; i++) {
        const char *chosen = gtk_combo_box_get_active_id(GTK_COMBO_BOX(dialog->drop_downs[i].combo));
        if (chosen && *chosen)
            iccmatch_request_add_pair(request, condition_names[i], chosen);
    }
    return request;
}

/* Starts a call in place of an earlier one, whose reply would be out of date. Frees the request. */
static void replace_call(ColourDialog *dialog, IccmatchCallId *call, IccmatchRequest *request,
                         IccmatchCallback callback, void *userdata) {
    iccmatch_call_cancel(dialog->client, *call);

    if (iccmatch_call_start(dialog->client, request, callback, userdata, call) < 0)
        show_error(dialog);
    iccmatch_request_free(request);
}

/* Each drop-down is narrowed by those above it, and the selection by all of them. */
static void refresh(ColourDialog *dialog) {
    for (size_t i = 0; i < DROP_DOWN_COUNT; i++) {
        DropDown *drop_down = &dialog->drop_downs[i];
        IccmatchRequest *values = new_query(dialog, ICCMATCH_VALUES, i);
        iccmatch_request_add_text(values, condition_names[i]);
        replace_call(dialog, &drop_down->values_call, values, on_values_reply, drop_down);
    }

    IccmatchRequest *selection = new_query(dialog, ICCMATCH_SELECT, DROP_DOWN_COUNT);
    replace_call(dialog, &dialog->select_call, selection, on_select_reply, dialog);
}

static void on_choice_changed(ColourDialog *dialog) {
    if (!dialog->filling)
        refresh(dialog);
}

static void on_service_changed(IccmatchClient *client, void *userdata) {
    ColourDialog *dialog = userdata;
    (void)client;

    refresh(dialog);
    papers_page_refresh(&dialog->papers);
}

/* Only a failure needs showing, because the Changed signal that follows brings the new answer. */
static void on_assign_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    (void)client;

    if (status < 0)
        show_error(userdata);
    iccmatch_reply_free(reply);
}

static void on_remember_clicked(ColourDialog *dialog) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_ASSIGN);
    iccmatch_request_add_text(request, gtk_combo_box_get_active_id(GTK_COMBO_BOX(dialog->tied_profiles)));
    iccmatch_request_add_pair(request, "prefer", "yes");

    if (iccmatch_call_async(dialog->client, request, on_assign_reply, dialog) < 0)
        show_error(dialog);
    iccmatch_request_free(request);
}

static gboolean source_prepare(GSource *source, gint *timeout) {
    ColourDialog *dialog = (ColourDialog *)source;
    int fd;
    short events;
    if (iccmatch_client_poll_state(dialog->client, &fd, &events, timeout) < 0)
        return TRUE;

    if (dialog->fd_tag)
        g_source_modify_unix_fd(source, dialog->fd_tag, (GIOCondition)events);
    else
        dialog->fd_tag = g_source_add_unix_fd(source, fd, (GIOCondition)events);
    return *timeout == 0;
}

static gboolean source_dispatch(GSource *source, GSourceFunc callback, gpointer userdata) {
    ColourDialog *dialog = (ColourDialog *)source;
    (void)callback;
    (void)userdata;

    if (iccmatch_client_process(dialog->client) < 0) {
        show_error(dialog);
        return G_SOURCE_REMOVE;
    }
    return G_SOURCE_CONTINUE;
}

static void add_drop_down(ColourDialog *dialog, GtkGrid *grid, int row) {
    GtkComboBoxText *combo = g_object_new(GTK_TYPE_COMBO_BOX_TEXT, "hexpand", TRUE, NULL);
    dialog->drop_downs[row] = (DropDown){.dialog = dialog, .combo = combo};
    g_signal_connect_swapped(combo, "changed", G_CALLBACK(on_choice_changed), dialog);

    /* An empty drop-down would turn insensitive, and so lose the keyboard each time that it is filled again. */
    gtk_combo_box_set_button_sensitivity(GTK_COMBO_BOX(combo), GTK_SENSITIVITY_ON);

    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", condition_labels[row], "use-underline", TRUE,
                                    "mnemonic-widget", combo, "xalign", 1.0, NULL);
    gtk_grid_attach(grid, label, 0, row, 1, 1);
    gtk_grid_attach(grid, GTK_WIDGET(combo), 1, row, 1, 1);
}

static GtkLabel *add_label(GtkGrid *grid, int row) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    gtk_grid_attach(grid, label, 0, row, 2, 1);
    return GTK_LABEL(label);
}

static void add_tie_row(ColourDialog *dialog, GtkGrid *grid) {
    dialog->tied_profiles = GTK_COMBO_BOX_TEXT(gtk_combo_box_text_new());
    GtkWidget *remember = gtk_button_new_with_mnemonic("_Remember this choice");
    g_signal_connect_swapped(remember, "clicked", G_CALLBACK(on_remember_clicked), dialog);

    dialog->tie_row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, /* spacing= */ 12);
    gtk_box_pack_start(GTK_BOX(dialog->tie_row), GTK_WIDGET(dialog->tied_profiles), TRUE, TRUE, 0);
    gtk_box_pack_start(GTK_BOX(dialog->tie_row), remember, FALSE, FALSE, 0);
    gtk_grid_attach(grid, dialog->tie_row, 0, TIE_ROW, 2, 1);
}

static GtkWidget *build_profile_page(ColourDialog *dialog) {
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 8, "column-spacing", 12, "margin", 16, NULL);
    for (int row = 0; row < DROP_DOWN_COUNT; row++)
        add_drop_down(dialog, grid, row);
    dialog->verdict = add_label(grid, VERDICT_ROW);
    dialog->reasons = add_label(grid, REASONS_ROW);
    add_tie_row(dialog, grid);
    return GTK_WIDGET(grid);
}

static void build_window(ColourDialog *dialog) {
    GtkWidget *window = g_object_new(GTK_TYPE_WINDOW, "title", "Colour profile", "default-width", 560,
                                     "default-height", 340, NULL);
    g_signal_connect(window, "destroy", gtk_main_quit, NULL);

    GtkNotebook *pages = GTK_NOTEBOOK(gtk_notebook_new());
    gtk_notebook_append_page(pages, build_profile_page(dialog), gtk_label_new_with_mnemonic("Pro_file"));
    gtk_notebook_append_page(pages, papers_page_init(&dialog->papers, dialog->client),
                             gtk_label_new_with_mnemonic("Paper_s"));

    gtk_container_add(GTK_CONTAINER(window), GTK_WIDGET(pages));
    gtk_widget_show_all(window);
    gtk_widget_hide(dialog->tie_row);
}

/* The window opens at once, and fills when the service has been found. */
static int run_dialog(ColourDialog *dialog) {
    if (iccmatch_client_watch(dialog->client, on_service_changed, dialog) < 0) {
        g_printerr("%s\n", iccmatch_client_error(dialog->client));
        return EXIT_FAILURE;
    }

    build_window(dialog);
    g_source_attach(&dialog->source, NULL);
    refresh(dialog);
    papers_page_refresh(&dialog->papers);
    gtk_main();

    papers_page_done(&dialog->papers);
    return EXIT_SUCCESS;
}

int main(int argc, char *argv[]) {
    static GSourceFuncs source_functions = {.prepare = source_prepare, .dispatch = source_dispatch};
    gtk_init(&argc, &argv);

    ColourDialog *dialog = (ColourDialog *)g_source_new(&source_functions, sizeof *dialog);
    if (iccmatch_client_new(ICCMATCH_SERVICE_ANY, &dialog->client) < 0)
        return EXIT_FAILURE;
    if (argc == 3 && g_str_equal(argv[1], "--dir"))
        iccmatch_client_set(dialog->client, ICCMATCH_SETTING_DIRECTORY, argv[2]);

    int exit_status = run_dialog(dialog);

    iccmatch_client_free(dialog->client);
    g_source_unref(&dialog->source);
    return exit_status;
}
