/* The index database: opening it, and changing it. Errors are sticky; see sql.h. */
#pragma once

#include "daemon/store/postings.h"

typedef struct Index {
    Database database;
    const Registry *registry;
    size_t uncommitted;  /* changes in the open transaction */
    uint64_t generation; /* grows with each change to a profile */
    uint64_t revision;   /* grows with each change at all, and when it is opened */
    uint64_t counted_at; /* the revision of the next */
    int64_t profile_count;
    bool none_resolved; /* it is new, and no link in it has been resolved yet */
    Postings postings;
    char *path; /* NULL in memory */
} Index;

/* An index that is damaged, of another version, or for another registry or user starts again empty. With a NULL
 * path it is kept in memory. The file is locked while it is open. */
int index_open(Index *index, const char *path, const Registry *registry, uint32_t lock_wait_ms, Error *err);
void index_close(Index *index);
void index_delete_files(const char *path);
void index_commit(Index *index);

/* Adds the record, or replaces the one of that path; sets its number. */
void index_put(Index *index, IndexRecord *record, const RecordDetails *details);
void index_remove(Index *index, FileNumber number);
/* Ends a record's TASK_HASH. */
void index_set_id(Index *index, const IndexRecord *record, IccId id);
