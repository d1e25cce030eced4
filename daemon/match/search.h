/* Finds the profiles that a query accepts, reading as few as it can. */
#pragma once

#include "daemon/match/judge.h"

#define SEARCH_EVERYTHING SIZE_MAX
#define REJECTED_MAX 5

typedef struct Candidate {
    FileNumber number;
    const char *path, *created;
    const Score *score;
    const Strings *collected_values; /* normal forms; NULL unless the query asks for them */
    IccIds former_ids;
    IccId id;
    Hash edition_key;
    uint32_t score_length, conflicts;
    bool generated, exact, superseded;
} Candidate;

typedef LIST(Candidate) Candidates;

typedef struct SearchResult {
    Candidates accepted; /* sorted, best first; copies are still in it */
    Candidates rejected; /* the nearest, and only if nothing was accepted */
} SearchResult;

/* Finds at least the `wanted` best profiles and all that tie with them. Check the arena and the index after. */
SearchResult search_candidates(Index *index, Arena *arena, const Query *query, size_t wanted);
bool candidates_tie(const Candidate *a, const Candidate *b);
