/* What a database's file shows without SQLite, which takes a half-written file for a damaged or an empty one.
 */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/hash.h"

/* A file that has not changed for so long, and that nobody is writing, is taken as finished. */
#define ASSIGNMENTS_DB_QUIET_USEC (2 * USEC_PER_SEC)

typedef struct AssignmentsDbFile {
    Hash stamp;
    bool empty;
    bool truncated;      /* shorter than its header says */
    bool still_changing; /* for an empty or faulty file: somebody may still be writing it */
} AssignmentsDbFile;

/* Fails with -ENOENT only if nothing is there, not even a link. No connection to the file may be open, since
 * closing any descriptor drops the process's locks. */
int assignments_db_file_inspect(const char *path, AssignmentsDbFile *ret, Error *err);
