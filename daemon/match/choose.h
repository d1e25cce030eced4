/* Turns the profiles that a search accepts into a verdict. It drops copies, settles ties between editions, and
 * decides whether the best match is safe to print with unattended. */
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
    Candidates matches;       /* the accepted profiles, best first, without copies */
    size_t best_count;        /* the number of matches that tie for the first place */
    Candidates rejected;      /* the nearest misses, or the matches that were refused */
    Explanation refusal;      /* the reason for refusing the best match; without a code if there is none */
    FileNumbers unidentified; /* the files whose IDs are needed for the answer, but are not computed yet */
} Selection;

typedef struct SelectionPolicy {
    size_t wanted; /* the number of matches to find; 1 for the best and its ties, or SEARCH_EVERYTHING */
    bool unattended, allow_inferred;
    Explanation caveat;  /* a reason why any choice may be wrong; without a code if there is none */
    const char *program; /* the start of a command in advice, such as "iccmatch --system" */
} SelectionPolicy;

/* Sets ret->unidentified even if it fails. If that list has any files, their missing IDs are the cause of the
 * failure, and the caller may compute them and try again. */
int choose_profiles(Index *index, Arena *arena, const Query *query, SelectionPolicy policy, Selection *ret,
                    Error *err);

const char *verdict_name(Verdict verdict);
