/* Changes to the service's own assignments, gathered and then made all at once. */
#pragma once

#include "daemon/api/reference.h"

/* The profile is the installed one, or just an ID with no path. */
Statements edit_current(Call *call, const Record *profile);
/* Returns whether values differ from what is assigned now; only then is a change added. */
bool edit_set(Call *call, LedgerEntries *changes, const Record *profile, const char *name, Strings values);
int edit_commit(Call *call, const LedgerEntries *changes, Error *err);
/* Like reference_find(), but refuses a truncated file, which has no ID to keep anything under. */
int edit_find(Call *call, const char *reference, Record *ret, Error *err);
