#include "client/settings/row-list.h"

#include "base/buffer.h"
#include "client/settings/widgets.h"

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

static GtkListBoxRow *row_at(const RowList *list, int position) {
    return gtk_list_box_get_row_at_index(list->box, position);
}

void row_list_show(RowList *list, const ListRows *rows) {
    _cleanup_(buffer_done) Buffer digest = {0};
    FOREACH (row, rows)
        buffer_printf(&digest, "%s\n%s\n%s\n%s\n%s\n", row->title, text_or(row->subtitle, ""),
                      text_or(row->badge, ""), text_or(row->button, ""), text_or(row->target, ""));
    if (streq(list->digest, buffer_text(&digest)))
        return;
    string_replace(&list->digest, buffer_text(&digest));

    while (row_at(list, 0))
        gtk_list_box_remove(list->box, GTK_WIDGET(row_at(list, 0)));
    FOREACH (row, rows)
        gtk_list_box_append(list->box, row_new(row));

    gtk_widget_set_visible(GTK_WIDGET(list->box), rows->count > 0);
}

bool row_list_focus(const RowList *list, const char *target) {
    for (int i = 0; row_at(list, i); i++) {
        GtkListBoxRow *row = row_at(list, i);
        GVariant *row_target = gtk_actionable_get_action_target_value(GTK_ACTIONABLE(row));
        if (row_target && streq(g_variant_get_string(row_target, NULL), target))
            return gtk_widget_grab_focus(GTK_WIDGET(row));
    }
    return false;
}
