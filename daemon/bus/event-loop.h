/* Runs the service: waits for the bus, inotify, signals and timers, and lets the catalog work between calls. */
#pragma once

#include "daemon/catalog/daemon-settings.h"

/* event_loop_run() returns this if the catalog could never be opened. The cause has been logged. */
#define SERVICE_NEVER_STARTED 1

/* Returns when the service is told to stop, loses its connection, or has been idle long enough. */
int event_loop_run(const DaemonArguments *arguments, Error *err);
