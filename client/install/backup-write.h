/* Writes a backup of all that the target's service prints with. */
#pragma once

#include "client/install/install-target.h"

typedef struct BackupContents {
    size_t profiles, papers, queues;
} BackupContents;

/* Replaces the file whole, or not at all. The target gets a note for whatever is left out. */
int backup_write(InstallTarget *target, const char *path, BackupContents *ret, Error *err);
