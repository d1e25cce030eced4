/* Reads iccmatchd.conf, which has a Key=Value on each line. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/text.h"

/* The values of the file's keys. Paths are absolute. */
typedef struct DaemonConfig {
    Strings directories, extra_directories;
    const char *system_state;
    bool allow_inferred;
    uint32_t exit_idle_sec, rescan_interval_sec, scan_wait_sec;
} DaemonConfig;

/* Applies the file's keys to the configuration. If the file names any Directory, these replace the earlier
 * ones, whereas each ExtraDirectory is added. */
int config_file_read(Arena *arena, const char *file, DaemonConfig *config, Error *err);
