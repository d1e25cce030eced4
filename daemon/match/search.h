/* Finds the profiles that a query accepts, reading as few as it can. */
#pragma once

#include "daemon/match/judge.h"

#define SEARCH_EVERYTHING SIZE_MAX
#define REJECTED_MAX 5

/* A judged profile, with what ranking needs to know of it. */
typedef struct Candidate {
    FileNumber number;
    const char *path, *created;
    const Score *score;
    const Strings *collected_values; /* the normal forms for the query's collected_name; NULL without one */
    IccIds former_ids;
    IccId id;         /* unset while the file is not hashed */
    Hash edition_key; /* the same for all editions of one profile; 0 for none */
    uint32_t score_length;
    uint32_t conflicts; /* the distance from being accepted, by which rejected profiles are sorted */
    bool generated, exact;
    bool superseded; /* it ties with a better edition or a tagged copy of itself */
} Candidate;

typedef LIST(Candidate) Candidates;

typedef struct SearchResult {
    Candidates accepted; /* the matches, best first, including copies */
    Candidates rejected; /* the nearest misses; empty if anything was accepted */
} SearchResult;

/* Finds at least the `wanted` best profiles and all that tie with them. The caller must check the arena and the
 * index for failure afterwards. */
SearchResult search_candidates(Index *index, Arena *arena, const Query *query, size_t wanted);

bool candidates_tie(const Candidate *a, const Candidate *b);
