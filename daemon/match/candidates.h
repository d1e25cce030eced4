/* Keeps judged profiles in lists, and puts them in order. */
#pragma once

#include "daemon/match/judge.h"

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

bool candidates_tie(const Candidate *a, const Candidate *b);
/* Puts the fewest conflicts first, and then the best score. */
void candidates_sort(Candidates *list);

/* Appends a copy of the candidate that does not borrow from the index's cursor. */
void candidates_add(Arena *arena, Candidates *list, const Candidate *candidate);
/* Adds the candidate to a list that holds only the best and those that tie with it. */
void candidates_keep_best(Arena *arena, Candidates *best, const Candidate *candidate);
/* Adds the candidate to a sorted list that holds only the REJECTED_MAX nearest misses. */
void candidates_keep_nearest(Arena *arena, Candidates *nearest, const Candidate *candidate);
