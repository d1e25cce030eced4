/* From the accepted profiles to a verdict. */
#pragma once

#include "daemon/match/search.h"

typedef enum Verdict {
    VERDICT_NONE,
    VERDICT_EXACT,
    VERDICT_CLOSEST,
    VERDICT_AMBIGUOUS,
} Verdict;

typedef struct Selection {
    Verdict verdict;
    Candidates matches; /* best first, without copies */
    size_t best;        /* how many of them tie for the first place */
    Candidates rejected;
    Explanation refusal; /* why an unattended caller does not get the best; no code if it does */
    FileNumbers unidentified;
} Selection;

typedef struct SelectionPolicy {
    size_t wanted; /* 1 for the best and its ties */
    bool unattended, allow_inferred;
    Explanation caveat;  /* why any choice may be wrong; no code if there is no such doubt */
    const char *program; /* how advice starts a command */
} SelectionPolicy;

/* Fails with -EAGAIN, and lists them in ret->unidentified, if the answer needs IDs that are not computed yet.
 */
int choose_profiles(Index *index, Arena *arena, const Query *query, SelectionPolicy policy, Selection *ret,
                    Error *err);
const char *verdict_name(Verdict verdict);
