/* The event loop: the bus, inotify, signals and timers, and the catalogue's work between calls. */
#pragma once

#include "daemon/catalog/daemon-settings.h"

/* The cause is logged already. */
#define SERVICE_NEVER_STARTED 1

/* Returns when the service is told to stop, loses its connection, or has been idle long enough. */
int event_loop_run(const DaemonArguments *arguments, Error *err);
