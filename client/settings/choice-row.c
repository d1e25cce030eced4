#include "client/settings/choice-row.h"

#include "base/text.h"

#define KEY_CODES "codes"
#define KEY_FILLING "filling"

/* The row's own factory would shorten a label to a few words. */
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
    GPtrArray *codes = g_object_get_data(G_OBJECT(row), KEY_CODES);
    if (!codes || codes->len != choices->count)
        return false;

    _cleanup_(arena_done) Arena arena = {0};
    GtkStringList *labels = GTK_STRING_LIST(adw_combo_row_get_model(row));
    for (guint i = 0; i < codes->len; i++) {
        const Pair *choice = &choices->items[i];
        if (!streq(codes->pdata[i], choice->name) ||
            !streq(gtk_string_list_get_string(labels, i), text_printable(&arena, choice->value)))
            return false;
    }
    return true;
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

    /* New choices would close the drop-down if it is open. */
    if (!has_choices(row, choices))
        set_choices(row, choices);
    choice_row_select(row, code);
}

void choice_row_select(AdwComboRow *row, const char *code) {
    GPtrArray *codes = g_object_get_data(G_OBJECT(row), KEY_CODES);
    guint position = 0;
    for (guint i = 0; codes && i < codes->len; i++)
        if (strcaseeq(codes->pdata[i], code))
            position = i;

    g_object_set_data(G_OBJECT(row), KEY_FILLING, row);
    adw_combo_row_set_selected(row, position);
    g_object_set_data(G_OBJECT(row), KEY_FILLING, NULL);
}

const char *choice_row_code(AdwComboRow *row) {
    if (g_object_get_data(G_OBJECT(row), KEY_FILLING))
        return NULL;

    GPtrArray *codes = g_object_get_data(G_OBJECT(row), KEY_CODES);
    guint position = adw_combo_row_get_selected(row);
    return codes && position < codes->len ? codes->pdata[position] : NULL;
}
