/* Sets the watches by which the daemon learns that its configuration, registry or assignments have changed. */
#pragma once

#include "daemon/catalog/daemon-settings.h"
#include "daemon/scan/watcher.h"

/* Watches the files that are there now, so it must be called again when one may have been created. */
void watch_settings(Watcher *watcher, const DaemonSettings *settings);
