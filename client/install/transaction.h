/* Installs profiles, assigns their facts and enables their queue: all of it, or nothing. */
#pragma once

#include <sys/types.h>

#include "client/install/install-target.h"
#include "client/install/undo-log.h"

typedef struct InstallItem {
    const char *source, *id;
    const char *staged; /* the file to copy, under its name */
    Pairs facts;        /* none if it is not to be one of the queue's papers */
    const char *path;   /* gets where it is installed */
    bool withdrawn;     /* it is one of them, and is to be so no longer */
} InstallItem;

typedef struct Transaction {
    const char *folder; /* NULL for the service's usual one */
    bool force_raster;
    uid_t reader; /* if set, root reads the staged files with this user's rights */
    LIST(InstallItem) items;
} Transaction;

/* Where the service's users keep their own profiles. */
const char *usual_folder(Arena *arena, const ServiceStatus *status);
/* Returns whether anything would change, or has. A rehearsal fails where the real thing is sure to. */
int transaction_dry_run(InstallTarget *target, Transaction *transaction, Error *err);
int transaction_commit(InstallTarget *target, Transaction *transaction, Error *err);
