/* The main window, which lasts as long as the program. This decides what it shows, and has its actions. */
#pragma once

#include <adwaita.h>

#define APPLICATION_ID "org.iccmatch.Settings"

/* Makes the window at the first call. */
GtkWindow *window_present(GtkApplication *application);
