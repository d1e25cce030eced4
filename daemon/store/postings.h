/* The files that have a term. Those of recent terms are kept in memory, and follow the index's changes. */
#pragma once

#include "base/buffer.h"
#include "daemon/store/term-table.h"
#include "daemon/store/terms.h"

#define POSTINGS_CACHED_MAX 96

typedef struct Posting {
    uint64_t *bits;
    size_t count; /* of those words */
    uint64_t used;
} Posting;

typedef struct Postings {
    TermTable table;
    Hash terms[POSTINGS_CACHED_MAX];
    Posting cached[POSTINGS_CACHED_MAX];
    size_t count;
    uint64_t clock;
    Buffer path_hashes; /* a hash of each file's path; empty until one is needed */
} Postings;

void postings_done(Postings *postings);
/* Files the record under other terms. Both lists are sorted. */
void postings_replace(Postings *postings, const IndexRecord *record, const Hashes *before, const Hashes *after);

FileSet postings_find(Postings *postings, Arena *arena, Hash term);
/* Takes those that have one of the terms out of the set, and returns them. */
FileSet postings_take(Postings *postings, Arena *arena, FileSet *set, const Hashes *terms);

/* At most so many of the set: always the same ones, in whatever order the files were found. */
FileNumbers postings_sample(Postings *postings, Arena *arena, const FileSet *set, size_t count);
