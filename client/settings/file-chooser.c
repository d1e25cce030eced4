#include "client/settings/file-chooser.h"

bool files_pass_to_action(GtkWidget *within, const char *action, const GPtrArray *paths) {
    GVariant *parameter = g_variant_new_bytestring_array((const char *const *)paths->pdata, paths->len);
    return gtk_widget_activate_action_variant(within, action, parameter);
}

static void on_files_chosen(GtkNativeDialog *dialog, int response, gpointer action) {
    g_autoptr(GListModel) files = gtk_file_chooser_get_files(GTK_FILE_CHOOSER(dialog));
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; response == GTK_RESPONSE_ACCEPT && i < g_list_model_get_n_items(files); i++) {
        g_autoptr(GFile) file = g_list_model_get_item(files, i);
        g_ptr_array_add(paths, file_path_or_uri(file));
    }

    if (paths->len > 0)
        files_pass_to_action(GTK_WIDGET(gtk_native_dialog_get_transient_for(dialog)), action, paths);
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
