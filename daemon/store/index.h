/* Opens and closes the index, the database that caches what the scanned files say. lookup.h reads it, and
 * index-write.h changes it. Errors are sticky, as sql.h describes. */
#pragma once

#include "daemon/store/postings.h"

/* The item in the table 'translation' that stands for the profile's description. */
#define TRANSLATION_OF_DESCRIPTION (-1)

/* The bits of the column 'hidden' in the table 'meta'. */
typedef enum MetaHiddenFlags {
    META_NAME_HIDDEN = 1 << 0,
    META_VALUE_HIDDEN = 1 << 1,
} MetaHiddenFlags;

typedef struct Index {
    Database database;
    const Registry *registry;
    size_t uncommitted;              /* the number of changes in the open transaction */
    uint64_t generation;             /* grows with each change to a profile */
    uint64_t revision;               /* grows with each change of any kind, and when the index is opened */
    int64_t profile_count;           /* the last result of index_count_profiles() */
    uint64_t profile_count_revision; /* the revision for which profile_count holds */
    bool no_link_resolved;           /* the index is new, and no link in it has been resolved yet */
    Postings postings;
    char *path; /* NULL for an index in memory */
} Index;

/* Opens the index, and keeps its file locked until it is closed. An index that is damaged, of another version,
 * or for another registry or user starts again empty. With a NULL path it is kept in memory. */
int index_open(Index *index, const char *path, const Registry *registry, uint32_t lock_wait_ms, Error *err);
void index_close(Index *index);
void index_delete_files(const char *path);
void index_commit(Index *index);
