/* Lets the user choose files. */
#pragma once

#include <adwaita.h>

#include <stdbool.h>

/* The dialog activates the action with the files' paths, as an array of byte strings. */
void files_choose(GtkWidget *within, const char *title, bool several, const char *action);

/* Activates an action that takes paths, as the dialog does. Returns whether the action exists. */
bool files_pass_to_action(GtkWidget *within, const char *action, const GPtrArray *paths);

/* Returns a copy of the file's path. A file without one gives its address, which is later reported as
 * unreadable. */
char *file_path_or_uri(GFile *file);
