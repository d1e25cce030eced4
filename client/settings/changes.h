/* Changes to the system. polkit may ask for a password; a failure is shown, and the window is refreshed. */
#pragma once

#include <gtk/gtk.h>

#include "client/lookup/papers.h"

/* Whether one is under way, so that what the window knows may be out of date. */
bool changes_pending(void);
void change_queue(GtkWidget *within, const char *queue, bool enabled, bool strict);
/* For each of the paper's profiles. Several values are separated by line feeds. */
void change_fact(GtkWidget *within, const Paper *paper, const char *name, const char *value);
void change_remove_paper(GtkWidget *within, const Paper *paper, const char *queue);
/* Makes one of the profiles the preferred one, and the others not. */
void change_preference(GtkWidget *within, const char *id, const Strings *rivals);
