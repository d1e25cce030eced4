/* Restores a backup's assignments, papers and switches, once its profiles are installed. */
#pragma once

#include "client/install/queue-switches.h"
#include "client/install/transaction.h"

typedef struct BackupPlan {
    const char *table;
    QueueSwitchesList queues;
    UndoEntries entries; /* for the table, and for the queues that will be enabled */
} BackupPlan;

/* Changes nothing, and fails if the tables cannot be read or imported. */
int backup_plan_make(InstallTarget *target, const Transaction *transaction, BackupPlan *ret, Error *err);
/* Only the import can fail. A queue that cannot be switched gets the target a note. */
int backup_restore(InstallTarget *target, const BackupPlan *plan, Error *err);
