#include "client/settings/widgets.h"

#include "base/buffer.h"
#include "client/install/authorisation.h"

#define SPACING 24
#define KEY_CODES "codes"
#define KEY_FILLING "filling"

static void set_action(GtkWidget *widget, const ListRow *row) {
    if (row->target)
        gtk_actionable_set_action_target(GTK_ACTIONABLE(widget), "s", row->target);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(widget), row->action);
}

static GtkWidget *row_new(const ListRow *row) {
    _cleanup_(arena_done) Arena arena = {0};
    AdwActionRow *widget = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(widget), text_printable(&arena, row->title));
    adw_action_row_set_subtitle(widget, text_printable(&arena, text_or(row->subtitle, "")));
    if (row->icon)
        adw_action_row_add_prefix(widget, gtk_image_new_from_icon_name(row->icon));
    if (row->badge) {
        GtkWidget *badge = gtk_label_new(row->badge);
        gtk_widget_add_css_class(badge, "dim-label");
        adw_action_row_add_suffix(widget, badge);
    }
    if (row->button) {
        GtkWidget *button =
            g_object_new(GTK_TYPE_BUTTON, "label", row->button, "valign", GTK_ALIGN_CENTER, NULL);
        set_action(button, row);
        adw_action_row_add_suffix(widget, button);
    } else if (row->action) {
        gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(widget), TRUE);
        set_action(GTK_WIDGET(widget), row);
        if (!row->icon)
            adw_action_row_add_suffix(widget, gtk_image_new_from_icon_name("go-next-symbolic"));
    }
    return GTK_WIDGET(widget);
}

GtkWidget *row_list_init(RowList *list, const char *style) {
    list->box = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, "visible", FALSE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(list->box), style);
    return GTK_WIDGET(list->box);
}

bool row_list_show(RowList *list, const ListRows *rows) {
    _cleanup_(buffer_done) Buffer digest = {0};
    FOREACH (row, rows)
        buffer_printf(&digest, "%s\n%s\n%s\n%s\n%s\n", row->title, text_or(row->subtitle, ""),
                      text_or(row->badge, ""), text_or(row->button, ""), text_or(row->target, ""));
    if (streq(list->digest, buffer_text(&digest)))
        return false;
    g_free(list->digest);
    list->digest = g_strdup(buffer_text(&digest));
    for (GtkListBoxRow *old; (old = gtk_list_box_get_row_at_index(list->box, 0));)
        gtk_list_box_remove(list->box, GTK_WIDGET(old));
    FOREACH (row, rows)
        gtk_list_box_append(list->box, row_new(row));
    gtk_widget_set_visible(GTK_WIDGET(list->box), rows->count > 0);
    return true;
}

bool row_list_focus(const RowList *list, const char *target) {
    GtkListBoxRow *row;
    for (int i = 0; (row = gtk_list_box_get_row_at_index(list->box, i)); i++) {
        GVariant *own = gtk_actionable_get_action_target_value(GTK_ACTIONABLE(row));
        if (own && streq(g_variant_get_string(own, NULL), target))
            return gtk_widget_grab_focus(GTK_WIDGET(row));
    }
    return false;
}

/* The default one shortens what it shows to a few words. */
static void on_setup_choice(GtkListItemFactory *factory, GtkListItem *item) {
    (void)factory;
    gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                               PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 48, NULL));
}

static void on_bind_choice(GtkListItemFactory *factory, GtkListItem *item) {
    (void)factory;
    gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                       gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

AdwComboRow *choice_row_new(const char *title) {
    g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(on_setup_choice), NULL);
    g_signal_connect(factory, "bind", G_CALLBACK(on_bind_choice), NULL);
    return g_object_new(ADW_TYPE_COMBO_ROW, "title", title, "title-lines", 1, "factory", factory, NULL);
}

static bool has_choices(AdwComboRow *row, const Pairs *choices) {
    _cleanup_(arena_done) Arena arena = {0};
    GPtrArray *codes = g_object_get_data(G_OBJECT(row), KEY_CODES);
    bool same = codes && codes->len == choices->count;
    for (guint i = 0; same && i < codes->len; i++)
        same = streq(codes->pdata[i], choices->items[i].name) &&
               streq(gtk_string_list_get_string(GTK_STRING_LIST(adw_combo_row_get_model(row)), i),
                     text_printable(&arena, choices->items[i].value));
    return same;
}

static void set_choices(AdwComboRow *row, const Pairs *choices) {
    _cleanup_(arena_done) Arena arena = {0};
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    GPtrArray *codes = g_ptr_array_new_with_free_func(g_free);
    FOREACH (choice, choices) {
        g_ptr_array_add(codes, g_strdup(choice->name));
        gtk_string_list_append(labels, text_printable(&arena, choice->value));
    }
    g_object_set_data_full(G_OBJECT(row), KEY_CODES, codes, (GDestroyNotify)g_ptr_array_unref);
    adw_combo_row_set_model(row, G_LIST_MODEL(labels));
}

void choice_row_fill(AdwComboRow *row, const Pairs *choices, const char *code) {
    g_object_set_data(G_OBJECT(row), KEY_FILLING, row);
    if (!has_choices(row, choices))
        set_choices(row, choices);
    choice_row_select(row, code);
}

void choice_row_select(AdwComboRow *row, const char *code) {
    GPtrArray *codes = g_object_get_data(G_OBJECT(row), KEY_CODES);
    guint position = 0;
    g_object_set_data(G_OBJECT(row), KEY_FILLING, row);
    for (guint i = 0; codes && i < codes->len; i++)
        position = strcaseeq(codes->pdata[i], code) ? i : position;
    adw_combo_row_set_selected(row, position);
    g_object_set_data(G_OBJECT(row), KEY_FILLING, NULL);
}

const char *choice_row_code(AdwComboRow *row) {
    GPtrArray *codes = g_object_get_data(G_OBJECT(row), KEY_CODES);
    guint position = adw_combo_row_get_selected(row);
    return codes && position < codes->len && !g_object_get_data(G_OBJECT(row), KEY_FILLING)
               ? codes->pdata[position]
               : NULL;
}

GtkWidget *switch_row_new(const char *title, const char *subtitle, GtkSwitch **ret_switch) {
    *ret_switch = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title", title, "subtitle",
                                     subtitle, "activatable-widget", *ret_switch, NULL);
    adw_action_row_add_suffix(row, GTK_WIDGET(*ret_switch));
    return GTK_WIDGET(row);
}

GtkWidget *boxed_list_new(void) {
    GtkWidget *list =
        g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, "margin-top", SPACING / 2, NULL);
    gtk_widget_add_css_class(list, "boxed-list");
    return list;
}

GtkWidget *button_new(const char *label, const char *action) {
    return g_object_new(GTK_TYPE_BUTTON, "label", label, "use-underline", TRUE, "valign", GTK_ALIGN_CENTER,
                        "action-name", action, NULL);
}

GtkWidget *spinner_new(void) {
    return g_object_new(GTK_TYPE_SPINNER, "spinning", TRUE, "vexpand", TRUE, "width-request", 32,
                        "height-request", 32, "halign", GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER, NULL);
}

GtkWidget *picture_card_new(GtkWidget *picture, GtkLabel **ret_legend) {
    GtkWidget *card = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    *ret_legend = label_new("caption");
    g_object_set(picture, "margin-top", SPACING / 2, "margin-start", SPACING / 2, "margin-end", SPACING / 2,
                 NULL);
    g_object_set(*ret_legend, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, "max-width-chars", 1,
                 "margin-bottom", SPACING / 3, "margin-start", SPACING / 2, "margin-end", SPACING / 2, NULL);
    gtk_widget_add_css_class(card, "card");
    gtk_box_append(GTK_BOX(card), picture);
    gtk_box_append(GTK_BOX(card), GTK_WIDGET(*ret_legend));
    return card;
}

void stack_show(GtkStack *stack, const char *name) {
    GtkWidget *shown = gtk_stack_get_child_by_name(stack, name);
    gtk_widget_show(shown);
    gtk_stack_set_visible_child(stack, shown);
    for (GtkWidget *page = gtk_widget_get_first_child(GTK_WIDGET(stack)); page;
         page = gtk_widget_get_next_sibling(page))
        gtk_widget_set_visible(page, page == shown);
}

void shortcut_add(GtkWidget *widget, const char *keys, const char *action) {
    GtkEventController *controller = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(controller),
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(action)));
    gtk_widget_add_controller(widget, controller);
}

GtkWidget *column_new(int width, GtkBox **ret_box) {
    *ret_box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", SPACING,
                            "margin-top", SPACING, "margin-bottom", SPACING, "margin-start", SPACING / 2,
                            "margin-end", SPACING / 2, NULL);
    GtkWidget *clamp = g_object_new(ADW_TYPE_CLAMP, "maximum-size", width, "tightening-threshold", width,
                                    "child", *ret_box, NULL);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER, "vexpand", TRUE,
                        "child", g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", clamp, NULL),
                        NULL);
}

AdwPreferencesGroup *group_add(GtkBox *column, const char *title, const char *description) {
    AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", text_or(title, ""),
                                              "description", text_or(description, ""), NULL);
    gtk_box_append(column, GTK_WIDGET(group));
    return group;
}

GtkLabel *label_new(const char *style) {
    GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                   PANGO_WRAP_WORD_CHAR, "visible", FALSE, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(label), style);
    return label;
}

void label_show(GtkLabel *label, const char *text) {
    _cleanup_(arena_done) Arena arena = {0};
    gtk_label_set_text(label, text_printable(&arena, text_or(text, "")));
    gtk_widget_set_visible(GTK_WIDGET(label), !isempty(text));
}

void widget_set_accessible_label(GtkWidget *widget, const char *name) {
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

const char *sentence(Arena *arena, const char *message) {
    /* A name keeps its own spelling. */
    bool word =
        message[strspn(message, "abcdefghijklmnopqrstuvwxyz")] == ' ' && !startswith(message, "iccmatch");
    if (isempty(message))
        return "";
    return text_printable(arena,
                          arena_printf(arena, "%c%s%s", word ? g_ascii_toupper(*message) : *message,
                                       message + 1, strchr(".?", message[strlen(message) - 1]) ? "" : "."));
}

AdwMessageDialog *message_new(GtkWidget *within, const char *heading, const char *body) {
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(within)), heading, NULL));
    gtk_window_set_title(GTK_WINDOW(dialog), heading);
    /* The dialog's own label cannot break a long path. */
    adw_message_dialog_set_extra_child(
        dialog, g_object_new(GTK_TYPE_LABEL, "label", body, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                             "max-width-chars", 50, "justify", GTK_JUSTIFY_CENTER, NULL));
    return dialog;
}

void message_show(GtkWidget *within, const char *heading, const char *body) {
    AdwMessageDialog *dialog = message_new(within, heading, body);
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    adw_message_dialog_set_default_response(dialog, "close");
    gtk_window_present(GTK_WINDOW(dialog));
}

void failure_show(GtkWidget *within, const char *heading, int status, const Error *error) {
    _cleanup_(arena_done) Arena arena = {0};
    bool unauthorised = status == ERROR_NOT_AUTHORISED;
    if (status != -ECANCELED)
        message_show(within, heading,
                     unauthorised ? _("Not authorised: this needs an administrator’s password, which was not "
                                      "given or could not be asked for.")
                                  : sentence(&arena, error->message));
}

void notes_show(GtkWidget *within, const Strings *notes) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings sentences = {0};
    FOREACH (note, notes)
        LIST_PUSH(&arena, &sentences, sentence(&arena, *note));
    if (notes->count > 0)
        message_show(within, _("About This Printer"), strings_join(&arena, &sentences, "\n\n"));
}

static void on_files_chosen(GtkNativeDialog *dialog, int response, gpointer action) {
    g_autoptr(GListModel) files = gtk_file_chooser_get_files(GTK_FILE_CHOOSER(dialog));
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; response == GTK_RESPONSE_ACCEPT && i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) file = g_list_model_get_item(files, i);
        g_ptr_array_add(paths, file_path_or_uri(file));
    }
    if (paths->len > 0)
        gtk_widget_activate_action_variant(
            GTK_WIDGET(gtk_native_dialog_get_transient_for(dialog)), action,
            g_variant_new_bytestring_array((const char *const *)paths->pdata, paths->len));
    g_object_unref(dialog);
}

void files_choose(GtkWidget *within, const char *title, bool several, const char *action) {
    GtkFileChooserNative *dialog = gtk_file_chooser_native_new(title, GTK_WINDOW(gtk_widget_get_root(within)),
                                                               GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
    gtk_file_chooser_set_select_multiple(GTK_FILE_CHOOSER(dialog), several);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), TRUE);
    g_signal_connect(dialog, "response", G_CALLBACK(on_files_chosen), (gpointer)action);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}

char *file_path_or_uri(GFile *file) {
    char *path = g_file_get_path(file);
    return path ? path : g_file_get_uri(file);
}
