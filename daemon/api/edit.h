/* Gathers changes to the service's own assignments, and then makes them all at once. */
#pragma once

#include "daemon/api/reference.h"

/* Reads the assignments again, and fails unless the service's own can be read. */
int edit_begin(MethodCall *call, Error *err);

/* Finds the profile that a change is meant for. Unlike reference_find(), it refuses an ID that is only in a
 * header, and a truncated file, which has no ID to keep assignments under. */
int edit_find_profile(MethodCall *call, const char *reference, IndexRecord *ret, Error *err);

/* Checks a name and its values, of which each line is one, and adds them to the statements. */
int edit_read_values(MethodCall *call, const ValueMember *fact, bool force, Statements *statements, Error *err);

/* In the next four functions, the profile is an installed one, or else a record with an ID but no number. */

/* Returns what the profile has under its own ID for one name. */
AssignmentEntry edit_own_entry(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name);
/* Returns the profile's own assignments, together with those that it inherits from its former IDs. */
Statements edit_assignments_in_force(MethodCall *call, Arena *arena, const IndexRecord *profile);
/* Returns whether one of the profile's former IDs has a value for the name. */
bool edit_inherits(MethodCall *call, Arena *arena, const IndexRecord *profile, const char *name);
/* Adds the entry to the changes and returns true, unless the profile has just that entry already. */
bool edit_set(MethodCall *call, AssignmentEntries *changes, const IndexRecord *profile, AssignmentEntry entry);

/* Starts to write the changes, which must be in the call's arena. This must be the last step of a call. */
int edit_commit(MethodCall *call, AssignmentsData *changes, Error *err);
