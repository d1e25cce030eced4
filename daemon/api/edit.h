/* Changes to the service's own assignments, gathered and then made all at once. */
#pragma once

#include "daemon/api/reference.h"

/* Reads the assignments again, and fails unless the service's own can be read. */
int edit_begin(MethodCall *call, Error *err);
/* The profile that a change is meant for. A header ID names none, and a truncated file has no ID to keep
 * anything under. */
int edit_find_profile(MethodCall *call, const char *reference, IndexRecord *ret, Error *err);

/* In these, the profile is an installed one, or just an ID with no number. */

/* What it has under its own ID for one name. */
AssignmentEntry edit_own_entry(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name);
/* That, with what it inherits from its former IDs. */
Statements edit_assignments_in_force(MethodCall *call, Arena *arena, const IndexRecord *profile);
/* Whether its former IDs have the name. */
bool edit_inherits(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name);

/* Adds a change, and returns true, if the entry's values or its block differ from the profile's own. */
bool edit_set(MethodCall *call, AssignmentEntries *changes, const IndexRecord *profile, AssignmentEntry entry);
/* The last step of a call: it starts to write the changes, which must be in the call's arena. */
int edit_commit(MethodCall *call, AssignmentEntries *changes, Error *err);
