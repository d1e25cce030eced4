/* Brings single files into the index, refreshes the records that depend on them, and runs the background tasks
 * that they leave. */
#pragma once

#include "daemon/catalog/hash-job.h"
#include "daemon/scan/pending-changes.h"
#include "daemon/store/assignments.h"
#include "daemon/store/lookup.h"

typedef struct Indexer {
    Index *index;
    const Assignments *assignments;
    HashJob hash_job;
    bool file_changed;         /* set when a file turns out to have changed or gone since it was indexed */
    PathQueue faulty;          /* files with errors that are not logged yet */
    FileNumber last_truncated; /* the last file that was a whole profile and is none now */
} Indexer;

void indexer_done(Indexer *indexer);

/* Reads the file anew. number is that of its record, or 0 if it has none. Returns the record's number, or 0 if
 * the file is gone. */
FileNumber indexer_read(Indexer *indexer, const char *path, FileNumber number);
void indexer_remove(Indexer *indexer, FileNumber number);

/* Gathers the facts again for each record that does not reflect the assignments in force. Returns false if some
 * may have been missed for lack of memory. */
bool indexer_apply_assignments(Indexer *indexer);

/* Does a piece of the waiting hashing and link resolution. Returns false if there is none. */
bool indexer_run_task(Indexer *indexer);

/* Computes a record's ID now, if that is still to be done. */
void indexer_identify(Indexer *indexer, FileNumber number);

/* Returns the path of a profile that is being overwritten in place, and so is missing from answers, or NULL. */
const char *indexer_half_written(Indexer *indexer, Arena *arena);

/* Logs the errors that the faulty files still have. They are not logged when they are found, because a file
 * that is being copied looks faulty until it is complete. */
void indexer_log_faults(Indexer *indexer);
