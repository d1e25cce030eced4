/* Setting a corrupt assignments.db aside, and taking back one that was not corrupt after all. */
#pragma once

#include "base/problem.h"
#include "daemon/store/assignments-db.h"

/* Like assignments_db_read(). A corrupt file is renamed and then counts as missing. A sound one that was set
 * aside is merged in, below what was assigned since. Those that stay aside are added to problems. */
int assignments_db_read_recovering(const char *path, Arena *arena, AssignmentEntries *ret, Problems *problems,
                                   Error *err);
/* Oldest first. */
Strings assignments_db_files_set_aside(Arena *arena, const char *path);
