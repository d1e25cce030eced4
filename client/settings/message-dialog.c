#include "client/settings/message-dialog.h"

#include <glib/gi18n.h>

#include "client/install/authorisation.h"
#include "client/settings/labels.h"

AdwMessageDialog *message_new(GtkWidget *within, const char *heading, const char *body) {
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(within)), heading, NULL));
    gtk_window_set_title(GTK_WINDOW(dialog), heading);

    /* The dialog's own label cannot break a long path. */
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", body, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                     "max-width-chars", 50, "justify", GTK_JUSTIFY_CENTER, NULL);
    adw_message_dialog_set_extra_child(dialog, label);
    return dialog;
}

void message_show(GtkWidget *within, const char *heading, const char *body) {
    AdwMessageDialog *dialog = message_new(within, heading, body);
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    adw_message_dialog_set_default_response(dialog, "close");
    gtk_window_present(GTK_WINDOW(dialog));
}

void failure_show(GtkWidget *within, const char *heading, int status, const Error *error) {
    if (status == -ECANCELED)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    if (status == ERROR_NOT_AUTHORISED)
        message_show(within, heading,
                     _("Not authorised: this needs an administrator’s password, which was not "
                       "given or could not be asked for."));
    else
        message_show(within, heading, sentence(&arena, error->message));
}

void notes_show(GtkWidget *within, const Strings *notes) {
    if (notes->count == 0)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    Strings sentences = {0};
    FOREACH (note, notes)
        LIST_PUSH(&arena, &sentences, sentence(&arena, *note));

    message_show(within, _("About This Printer"), strings_join(&arena, &sentences, "\n\n"));
}
