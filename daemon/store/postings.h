/* Finds the files that have a term. The sets of recently used terms are cached in memory, and follow the
 * index's changes. */
#pragma once

#include "base/buffer.h"
#include "daemon/store/term-table.h"
#include "daemon/store/terms.h"

#define POSTINGS_CACHED_MAX 96

/* The files of one term. Unlike a FileSet, it has a word for every chunk, so that each is found at once. */
typedef struct Posting {
    uint64_t *words;
    size_t word_count;
    uint64_t last_used; /* the use_count of the cache at its last use */
} Posting;

typedef struct Postings {
    TermTable table;
    Hash cached_terms[POSTINGS_CACHED_MAX];
    Posting cached[POSTINGS_CACHED_MAX];
    size_t cached_count;
    uint64_t use_count;
    Buffer path_hashes; /* a 32-bit hash of each file's path, by its number; empty until one is needed */
} Postings;

void postings_done(Postings *postings);

/* Changes the terms under which the record is found. Both lists must be sorted. */
void postings_replace(Postings *postings, const IndexRecord *record, const Hashes *before, const Hashes *after);

FileSet postings_find(Postings *postings, Arena *arena, Hash term);

/* Takes the files that have one of the terms out of the set, and returns them. */
FileSet postings_take(Postings *postings, Arena *arena, FileSet *set, const Hashes *terms);

/* Returns at most count files of the set. They are chosen by their paths, so that they are always the same
 * ones, in whatever order the files were found. */
FileNumbers postings_sample(Postings *postings, Arena *arena, const FileSet *set, size_t count);
