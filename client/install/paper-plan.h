/* Works out which of the queue's papers a transaction adds, changes or removes. */
#pragma once

#include "client/common/paper-service.h"
#include "client/install/transaction.h"

typedef struct PaperPlan {
    PaperChanges changes;
    UndoEntries entries;       /* empty if nothing would change */
    const char *paper_to_load; /* the ID of the only paper of a driver without media, if it is new */
} PaperPlan;

/* Changes nothing. The service must have found the items' profiles. The log tells what earlier installations of
 * the same downloads have brought. */
int paper_plan_make(InstallTarget *target, const Transaction *transaction, const UndoEntries *log,
                    PaperPlan *ret, Error *err);

/* Returns a positive number if the profile is a newer edition of the other, a negative one if it is an older
 * edition, and otherwise 0. */
int edition_order(const InstallTarget *target, const ProfileInfo *profile, const char *other_id);
