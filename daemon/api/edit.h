/* Changes to the service's own assignments, gathered and then made all at once. */
#pragma once

#include "daemon/api/reference.h"

/* Reads the assignments again, and fails unless the service's own can be read. */
int edit_begin(Call *call, Error *err);
/* The profile that a change is meant for. A header ID names none, and a truncated file has no ID to keep
 * anything under. */
int edit_find(Call *call, const char *reference, Record *ret, Error *err);

/* In these, the profile is an installed one, or just an ID with no number. */

/* What it has under its own ID for one name. */
LedgerEntry edit_own(Call *call, Arena *arena, const Record *profile, const char *name);
/* That, with what it inherits from its former IDs. */
Statements edit_in_force(Call *call, Arena *arena, const Record *profile);
/* Whether its former IDs have the name. */
bool edit_inherits(Call *call, Arena *arena, const Record *profile, const char *name);

/* Adds a change, and returns true, if the entry's values or its block differ from the profile's own. */
bool edit_set(Call *call, LedgerEntries *changes, const Record *profile, LedgerEntry entry);
/* The last step of a call: it starts to write the changes, which must be in the call's arena. */
int edit_commit(Call *call, LedgerEntries *changes, Error *err);
