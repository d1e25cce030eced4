/* Sets a corrupt assignments.db aside, and takes back one that turns out not to be corrupt after all. */
#pragma once

#include "base/problem.h"
#include "daemon/store/assignments-db.h"

/* Reads the database as assignments_db_read() does, but renames a corrupt file, which then counts as missing.
 * An undamaged file that was set aside earlier is merged in, and what has been assigned since wins over it.
 * Each file that stays aside adds a problem. */
AssignmentsDbStatus assignments_db_read_recovering(const char *path, Arena *arena, AssignmentsData *ret,
                                                   Problems *problems, Error *err);

/* Returns the paths of this database's files that were set aside, the oldest first. */
Strings assignments_db_files_set_aside(Arena *arena, const char *path);
