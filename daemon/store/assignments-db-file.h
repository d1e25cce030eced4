/* Inspects the file of an assignments database without SQLite, which would take a half-written file for a
 * damaged or an empty one. */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/hash.h"

/* A file that has not changed for this long, and that nobody is writing, is taken as finished. */
#define ASSIGNMENTS_DB_QUIET_USEC (2 * USEC_PER_SEC)

typedef struct AssignmentsDbFile {
    Hash stamp;
    bool empty;
    bool truncated;      /* shorter than its header says */
    bool still_changing; /* if it is empty or faulty, somebody may still be writing it */
} AssignmentsDbFile;

/* Fails with -ENOENT only if nothing is at the path, not even a link. This process must have no connection to
 * the database, since closing any descriptor of a file drops the process's locks on it. */
int assignments_db_file_inspect(const char *path, AssignmentsDbFile *ret, Error *err);
