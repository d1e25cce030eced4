/* Listens for the service's signal Changed. */
#pragma once

#include <gio/gio.h>

/* Activates the action on the main thread after each change, for as long as the program runs. */
void service_watch_start(GAction *action);
