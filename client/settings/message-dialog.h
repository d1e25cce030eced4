/* Dialogs that show a message. */
#pragma once

#include <adwaita.h>

#include "base/arena.h"

/* Without responses, and not shown yet. */
AdwMessageDialog *message_new(GtkWidget *within, const char *heading, const char *body);
/* Nothing if the person has called it off. */
void failure_show(GtkWidget *within, const char *heading, int status, const Error *error);
void message_show(GtkWidget *within, const char *heading, const char *body);
/* Those that switching a queue has left, if any. */
void notes_show(GtkWidget *within, const Strings *notes);
