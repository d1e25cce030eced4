/* The program iccmatch-settings, which shows printers, papers and profiles in a window. */
#include <glib-unix.h>
#include <locale.h>

#include "client/settings/file-chooser.h"
#include "client/settings/proposal-dialog.h"
#include "client/settings/window.h"

static void on_activate(GtkApplication *application) {
    window_present(application);
}

static void on_open(GtkApplication *application, GFile **files, int count) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (int i = 0; i < count; i++)
        g_ptr_array_add(paths, file_path_or_uri(files[i]));

    files_pass_to_action(GTK_WIDGET(window_present(application)), "win.add-papers", paths);
}

/* Returns the exit status, or -1 to let the application start. */
static int on_options(GApplication *application, GVariantDict *options) {
    (void)application;
    if (!g_variant_dict_contains(options, "version"))
        return -1;

    puts("iccmatch-settings " PACKAGE_VERSION);
    return EXIT_SUCCESS;
}

static gboolean on_signal(gpointer application) {
    g_application_quit(application);
    return G_SOURCE_REMOVE;
}

int main(int argc, char *argv[]) {
    setlocale(LC_ALL, "");
    bindtextdomain(PACKAGE, text_or(getenv("TEXTDOMAINDIR"), LOCALEDIR));
    bind_textdomain_codeset(PACKAGE, "UTF-8");
    textdomain(PACKAGE);

    g_autoptr(AdwApplication) application = adw_application_new(APPLICATION_ID, G_APPLICATION_HANDLES_OPEN);
    gtk_window_set_default_icon_name(APPLICATION_ID);
    g_application_set_option_context_parameter_string(G_APPLICATION(application),
                                                      _("[PROFILE|ARCHIVE|FOLDER…]"));
    g_application_add_main_option(G_APPLICATION(application), "version", 0, 0, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);

    g_signal_connect(application, "handle-local-options", G_CALLBACK(on_options), NULL);
    g_signal_connect(application, "activate", G_CALLBACK(on_activate), NULL);
    g_signal_connect(application, "open", G_CALLBACK(on_open), NULL);
    g_signal_connect(application, "shutdown", proposal_dialog_close, NULL);
    g_unix_signal_add(SIGINT, on_signal, application);
    g_unix_signal_add(SIGTERM, on_signal, application);

    int status = g_application_run(G_APPLICATION(application), argc, argv);

    /* A change that has begun must not be left half made. */
    tasks_finish();
    return status;
}
