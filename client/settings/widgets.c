#include "client/settings/widgets.h"

#define SPACING 24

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
    gtk_widget_add_css_class(card, "card");
    *ret_legend = label_new("caption");

    g_object_set(picture, "margin-top", SPACING / 2, "margin-start", SPACING / 2, "margin-end", SPACING / 2,
                 NULL);
    g_object_set(*ret_legend, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, "max-width-chars", 1,
                 "margin-bottom", SPACING / 3, "margin-start", SPACING / 2, "margin-end", SPACING / 2, NULL);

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
    GtkShortcut *shortcut =
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys), gtk_named_action_new(action));

    GtkEventController *controller = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(controller), shortcut);
    gtk_widget_add_controller(widget, controller);
}

GtkWidget *column_new(int width, GtkBox **ret_box) {
    *ret_box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", SPACING,
                            "margin-top", SPACING, "margin-bottom", SPACING, "margin-start", SPACING / 2,
                            "margin-end", SPACING / 2, NULL);

    GtkWidget *clamp = g_object_new(ADW_TYPE_CLAMP, "maximum-size", width, "tightening-threshold", width,
                                    "child", *ret_box, NULL);
    GtkWidget *viewport = g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", clamp, NULL);
    return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER, "vexpand", TRUE,
                        "child", viewport, NULL);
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

void string_replace(char **slot, const char *text) {
    char *copy = g_strdup(text);
    g_free(*slot);
    *slot = copy;
}
