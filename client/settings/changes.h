/* Makes changes to the system. polkit may ask for a password. A failure is shown, and the window is refreshed.
 */
#pragma once

#include <gtk/gtk.h>

#include "client/common/paper-service.h"

/* Returns whether a change is under way, so that what the window knows may be out of date. */
bool changes_pending(void);

void change_queue(GtkWidget *within, const char *queue, bool enabled, bool strict);
/* Changes one of the paper's settings. Several values are separated by line feeds. */
void change_paper_setting(GtkWidget *within, const PaperInfo *paper, const char *name, const char *value);
void change_paper_name(GtkWidget *within, const PaperInfo *paper, const char *name);
void change_remove_paper(GtkWidget *within, const PaperInfo *paper);
/* Makes one profile the preferred one, and takes that mark from its rivals. */
void change_preference(GtkWidget *within, const char *id, const Strings *rivals);
