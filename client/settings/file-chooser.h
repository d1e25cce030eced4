/* Lets the user choose files. */
#pragma once

#include <adwaita.h>

#include <stdbool.h>

/* The dialog activates the action with the files' paths, as an array of byte strings. */
void files_choose(GtkWidget *within, const char *title, bool several, const char *action);
/* Its path, or else its address, which will then be named as unreadable. The caller frees it. */
char *file_path_or_uri(GFile *file);
