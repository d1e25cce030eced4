/* Finds the profiles that a query accepts, reading as few as it can. */
#pragma once

#include "daemon/match/candidates.h"

#define SEARCH_EVERYTHING SIZE_MAX

typedef struct SearchResult {
    Candidates accepted; /* the matches, best first, including copies */
    Candidates rejected; /* the nearest misses; empty if anything was accepted */
} SearchResult;

/* Finds at least the `wanted` best profiles and all that tie with them. The caller must check the arena and the
 * index for failure afterwards. */
SearchResult search_candidates(Index *index, Arena *arena, const Query *query, size_t wanted);
