/* Dialogs that show a message. */
#pragma once

#include <adwaita.h>

#include "base/arena.h"

/* Returns a dialog that has no responses yet, and is not shown yet. */
AdwMessageDialog *message_new(GtkWidget *within, const char *heading, const char *body);
void message_show(GtkWidget *within, const char *heading, const char *body);

/* Shows why a change has failed, unless the person has cancelled it. */
void failure_show(GtkWidget *within, const char *heading, int status, const Error *error);
/* Shows the notes that enabling a queue has left, if there are any. */
void notes_show(GtkWidget *within, const Strings *notes);
