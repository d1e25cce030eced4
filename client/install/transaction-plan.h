/* Works out the files and the queue that a transaction changes, before anything is done. Its papers are planned
 * once the service has the profiles. */
#pragma once

#include "base/map.h"
#include "client/install/paper-plan.h"

typedef struct TransactionPlan {
    /* The caller sets these. */
    InstallTarget *target;
    Transaction *transaction;

    UndoLog log;         /* locked only in a plan that is to be committed */
    UndoEntries entries; /* what the log is to record, in the order in which it is done */
    Queue queue;         /* loaded only if enables_queue is set */
    Map claimed_paths;   /* the files and folders that will be created */
    bool offers_papers;
    bool withdraws_papers;
    bool enables_queue;
    bool has_changes; /* false if everything is installed already */
} TransactionPlan;

/* Makes a plan to commit. It locks the undo log, so that other installations wait until the plan is done. */
int transaction_plan_make(TransactionPlan *plan, Error *err);
void transaction_plan_done(TransactionPlan *plan);

/* Finds out whether committing would change anything. Fails where committing is sure to fail. */
int transaction_dry_run(InstallTarget *target, Transaction *transaction, bool *ret_has_changes, Error *err);
