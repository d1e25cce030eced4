/* Brings one file into the index: reads it, gathers its facts, computes its ID. */
#pragma once

#include "daemon/scan/pending-changes.h"
#include "daemon/store/assignments.h"
#include "daemon/store/lookup.h"

/* A file that is being hashed a piece at a time. */
typedef struct HashJob {
    FileNumber number; /* 0 if there is no job */
    Hash stamp;
    int fd;
    uint64_t size;
    IccHasher hasher;
} HashJob;

typedef struct Indexer {
    Index *index;
    const Assignments *assignments;
    HashJob job;
    bool file_changed;         /* set when a file turns out to have changed or gone since it was indexed */
    PathQueue faulty;          /* files with errors that are not logged yet */
    FileNumber last_truncated; /* the last file that was a whole profile and is none now */
} Indexer;

/* Reads the file anew. number is its record, or 0; returns its record, or 0 if the file is gone. */
FileNumber indexer_read(Indexer *indexer, const char *path, FileNumber number);
void indexer_remove(Indexer *indexer, FileNumber number);
/* Gathers a record's facts again. Its ID is kept if the file is unchanged. */
void indexer_refresh(Indexer *indexer, FileNumber number);
/* Refreshes a record unless its facts reflect the assignments in force. */
void indexer_apply_assignments(Indexer *indexer, FileNumber number);
/* Does a piece of the waiting hashing and link resolution. Returns false if there is none. */
bool indexer_run_task(Indexer *indexer);
/* Computes a record's ID now. */
void indexer_identify(Indexer *indexer, FileNumber number);
/* The path of a profile that is being overwritten in place, and so is missing from answers; else NULL. */
const char *indexer_half_written(Indexer *indexer, Arena *arena);
void indexer_cancel(Indexer *indexer);
/* Logs the errors that the faulty files still have. Copying passes through states that are nobody's fault. */
void indexer_log_faults(Indexer *indexer);
