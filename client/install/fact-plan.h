/* Works out how a transaction changes the service's assignments. */
#pragma once

#include "client/install/fact-table.h"
#include "client/install/transaction.h"

typedef struct FactPlan {
    FactTable table;     /* the assignments as they are to be, ready for writing */
    UndoEntries entries; /* an entry for each value that is added or removed */
    bool offers_papers;  /* some profile is to be one of the queue's papers, which it may be already */
    bool withdraws_papers;
} FactPlan;

/* Changes nothing. The items' other_queues must have been filled in. */
int fact_plan_make(InstallTarget *target, const Transaction *transaction, FactPlan *plan, Error *err);
