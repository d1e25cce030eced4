/* Takes back what installations have changed in the service: papers, and the facts of profiles. */
#pragma once

#include "client/install/fact-table.h"
#include "client/install/install-target.h"
#include "client/install/paper-table.h"
#include "client/install/undo-log.h"

typedef struct UndoneAssignments {
    PaperTable papers;
    FactTable facts;
    PaperInfos papers_before; /* all that the service had */
} UndoneAssignments;

/* Undoes the entries, except where somebody has changed the same thing since. After a failure nothing is
 * changed, as far as the service can still be asked. */
int undo_assignments(InstallTarget *target, const UndoEntries *entries, UndoneAssignments *ret, Error *err);
/* Puts back what undo_assignments() has undone. */
int undo_assignments_revert(InstallTarget *target, UndoneAssignments *undone, Error *err);
