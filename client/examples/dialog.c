/* A print dialog's colour page, on libiccmatch's non-blocking calls:  iccmatch-dialog [--dir PATH]
 * It also prints each verdict, so that it can be followed from a terminal. */
#include <gtk/gtk.h>
#include <iccmatch.h>

enum {
    FIELD_COUNT = 3
};

static const char *const names[FIELD_COUNT] = {"printer", "paper", "quality"};
static const char *const labels[FIELD_COUNT] = {"_Printer", "P_aper", "_Quality"};

typedef struct Dialog {
    GSource source; /* drives the client from GTK's main loop */
    gpointer tag;
    IccmatchClient *client;
    GtkComboBoxText *fields[FIELD_COUNT], *ties;
    GtkLabel *verdict, *reasons;
    GtkWidget *tie_row;
    guint round; /* replies to an earlier round of questions are dropped */
    gboolean filling;
} Dialog;

typedef struct Question {
    Dialog *dialog;
    guint round;
    size_t field; /* FIELD_COUNT for the selection itself */
} Question;

static const char *text_of(const IccmatchValue *object, const char *key, const char *fallback) {
    const char *text = iccmatch_value_string(iccmatch_value_get(object, key));
    return text ? text : fallback;
}

static void fill_field(Dialog *dialog, GtkComboBoxText *field, const IccmatchValue *offers) {
    g_autofree char *chosen = g_strdup(gtk_combo_box_get_active_id(GTK_COMBO_BOX(field)));
    dialog->filling = TRUE;
    gtk_combo_box_text_remove_all(field);
    gtk_combo_box_text_append(field, "", "Any");
    for (size_t i = 0; i < iccmatch_value_count(offers); i++)
        gtk_combo_box_text_append(field, text_of(iccmatch_value_at(offers, i), "value", ""),
                                  text_of(iccmatch_value_at(offers, i), "display", ""));
    /* A choice that is no longer on offer stays, so that the answer shows the gap. */
    if (!gtk_combo_box_set_active_id(GTK_COMBO_BOX(field), chosen ? chosen : "")) {
        gtk_combo_box_text_append(field, chosen, chosen);
        gtk_combo_box_set_active_id(GTK_COMBO_BOX(field), chosen);
    }
    dialog->filling = FALSE;
}

static void show_answer(Dialog *dialog, const IccmatchValue *answer) {
    const char *verdict = text_of(answer, "verdict", "none");
    const IccmatchValue *matches = iccmatch_value_get(answer, "matches"), *best = iccmatch_value_at(matches, 0);
    const IccmatchValue *reasons = iccmatch_value_get(best, "reasons");
    gboolean tie = iccmatch_value_count(matches) > 1;
    g_autoptr(GString) text = g_string_new(best && !tie ? text_of(best, "path", "") : "");
    g_autofree char *title = g_markup_printf_escaped(
        "<b>%s</b> (%s)",
        tie ? "Several profiles fit" : text_of(best, "description", best ? "Unnamed" : "No profile"), verdict);
    for (size_t i = 0; i < iccmatch_value_count(reasons); i++) {
        const IccmatchValue *reason = iccmatch_value_at(reasons, i);
        g_string_append_printf(text, "%s%s: %s", text->len ? "\n" : "", text_of(reason, "label", ""),
                               text_of(reason, "outcome", ""));
        if (text_of(reason, "stated_display", NULL))
            g_string_append_printf(text, ", %s (%s)", text_of(reason, "stated_display", ""),
                                   text_of(reason, "origin", ""));
    }
    gtk_label_set_markup(dialog->verdict, title);
    gtk_label_set_text(dialog->reasons, text->str);
    gtk_combo_box_text_remove_all(dialog->ties);
    for (size_t i = 0; tie && i < iccmatch_value_count(matches); i++)
        gtk_combo_box_text_append(dialog->ties, text_of(iccmatch_value_at(matches, i), "id", ""),
                                  text_of(iccmatch_value_at(matches, i), "description", "Unnamed"));
    gtk_combo_box_set_active(GTK_COMBO_BOX(dialog->ties), 0);
    gtk_widget_set_visible(dialog->tie_row, tie);
    g_print("%s %s\n", verdict, tie ? "" : text_of(best, "id", ""));
}

static void on_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    g_autofree Question *question = userdata;
    Dialog *dialog = question->dialog;
    if (status < 0)
        gtk_label_set_text(dialog->reasons, iccmatch_client_error(client));
    else if (question->round == dialog->round && question->field < FIELD_COUNT)
        fill_field(dialog, dialog->fields[question->field], iccmatch_reply_value(reply));
    else if (question->round == dialog->round)
        show_answer(dialog, iccmatch_reply_value(reply));
    iccmatch_reply_free(reply);
}

static void send_request(Dialog *dialog, IccmatchRequest *request, guint round, size_t field) {
    Question *question = g_new(Question, 1);
    *question = (Question){dialog, round, field};
    int status = iccmatch_call_async(dialog->client, request, on_reply, question);
    if (status < 0)
        on_reply(dialog->client, status, NULL, question);
    iccmatch_request_free(request);
}

/* Each drop-down is narrowed by those above it; the selection, last, by all of them. */
static void refresh(Dialog *dialog) {
    dialog->round++;
    for (size_t field = 0; field <= FIELD_COUNT; field++) {
        IccmatchRequest *request =
            iccmatch_request_new(field < FIELD_COUNT ? ICCMATCH_VALUES : ICCMATCH_SELECT);
        iccmatch_request_set_text(request, "locale", g_get_language_names()[0]);
        if (field < FIELD_COUNT)
            iccmatch_request_add_text(request, names[field]);
        for (size_t i = 0; i < field; i++) {
            const char *chosen = gtk_combo_box_get_active_id(GTK_COMBO_BOX(dialog->fields[i]));
            if (chosen && *chosen)
                iccmatch_request_add_pair(request, names[i], chosen);
        }
        send_request(dialog, request, dialog->round, field);
    }
}

static void on_choice(Dialog *dialog) {
    if (!dialog->filling)
        refresh(dialog);
}

static void on_changed(IccmatchClient *client, void *userdata) {
    (void)client;
    refresh(userdata);
}

/* The Changed signal that follows brings the new answer, so the reply belongs to no round. */
static void on_remember(Dialog *dialog) {
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_ASSIGN);
    iccmatch_request_add_text(request, gtk_combo_box_get_active_id(GTK_COMBO_BOX(dialog->ties)));
    iccmatch_request_add_pair(request, "prefer", "yes");
    send_request(dialog, request, 0, FIELD_COUNT);
}

static gboolean source_prepare(GSource *source, gint *timeout) {
    Dialog *dialog = (Dialog *)source;
    int fd;
    short events;
    if (iccmatch_client_poll_state(dialog->client, &fd, &events, timeout) < 0)
        return TRUE;
    if (dialog->tag)
        g_source_modify_unix_fd(source, dialog->tag, (GIOCondition)events);
    else
        dialog->tag = g_source_add_unix_fd(source, fd, (GIOCondition)events);
    return *timeout == 0;
}

static gboolean source_dispatch(GSource *source, GSourceFunc callback, gpointer userdata) {
    Dialog *dialog = (Dialog *)source;
    (void)callback, (void)userdata;
    if (iccmatch_client_process(dialog->client) >= 0)
        return G_SOURCE_CONTINUE;
    gtk_label_set_text(dialog->reasons, iccmatch_client_error(dialog->client));
    return G_SOURCE_REMOVE;
}

static GtkLabel *add_label(GtkGrid *grid, int row) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    gtk_grid_attach(grid, label, 0, row, 2, 1);
    return GTK_LABEL(label);
}

static void build_window(Dialog *dialog) {
    GtkWidget *window = g_object_new(GTK_TYPE_WINDOW, "title", "Colour profile", "default-width", 560,
                                     "default-height", 300, "border-width", 16, NULL);
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 8, "column-spacing", 12, NULL);
    for (int i = 0; i < FIELD_COUNT; i++) {
        dialog->fields[i] = g_object_new(GTK_TYPE_COMBO_BOX_TEXT, "hexpand", TRUE, NULL);
        /* Or it would lose the keyboard each time that it is filled again. */
        gtk_combo_box_set_button_sensitivity(GTK_COMBO_BOX(dialog->fields[i]), GTK_SENSITIVITY_ON);
        gtk_grid_attach(grid,
                        g_object_new(GTK_TYPE_LABEL, "label", labels[i], "use-underline", TRUE,
                                     "mnemonic-widget", dialog->fields[i], "xalign", 1.0, NULL),
                        0, i, 1, 1);
        gtk_grid_attach(grid, GTK_WIDGET(dialog->fields[i]), 1, i, 1, 1);
        g_signal_connect_swapped(dialog->fields[i], "changed", G_CALLBACK(on_choice), dialog);
    }
    dialog->verdict = add_label(grid, FIELD_COUNT);
    dialog->reasons = add_label(grid, FIELD_COUNT + 1);
    dialog->ties = GTK_COMBO_BOX_TEXT(gtk_combo_box_text_new());
    dialog->tie_row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
    GtkWidget *remember = gtk_button_new_with_mnemonic("_Remember this choice");
    gtk_box_pack_start(GTK_BOX(dialog->tie_row), GTK_WIDGET(dialog->ties), TRUE, TRUE, 0);
    gtk_box_pack_start(GTK_BOX(dialog->tie_row), remember, FALSE, FALSE, 0);
    gtk_grid_attach(grid, dialog->tie_row, 0, FIELD_COUNT + 2, 2, 1);
    g_signal_connect_swapped(remember, "clicked", G_CALLBACK(on_remember), dialog);
    g_signal_connect(window, "destroy", gtk_main_quit, NULL);
    gtk_container_add(GTK_CONTAINER(window), GTK_WIDGET(grid));
    gtk_widget_show_all(window);
    gtk_widget_hide(dialog->tie_row);
}

int main(int argc, char *argv[]) {
    static GSourceFuncs functions = {.prepare = source_prepare, .dispatch = source_dispatch};
    gtk_init(&argc, &argv);
    Dialog *dialog = (Dialog *)g_source_new(&functions, sizeof *dialog);
    if (iccmatch_client_new(ICCMATCH_SERVICE_ANY, &dialog->client) < 0)
        return 1;
    if (argc == 3 && g_str_equal(argv[1], "--dir"))
        iccmatch_client_set(dialog->client, ICCMATCH_SETTING_DIRECTORY, argv[2]);
    int status = iccmatch_client_watch(dialog->client, on_changed, dialog);
    if (status < 0)
        g_printerr("%s\n", iccmatch_client_error(dialog->client));
    else {
        build_window(dialog);
        g_source_attach(&dialog->source, NULL);
        refresh(dialog);
        gtk_main();
    }
    iccmatch_client_free(dialog->client);
    g_source_unref(&dialog->source);
    return status < 0;
}
