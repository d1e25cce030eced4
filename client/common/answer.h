/* The service's answer to Select or FindLinks, as structs. They borrow their strings from the reply. */
#pragma once

#include "client/common/profile-info.h"

/* The codes of those refusals that clients treat in a way of their own. */
#define REFUSAL_TIE "tie"
#define REFUSAL_NOT_FOR_PRINTER "not-for-printer"
#define REFUSAL_MEDIUM_NOT_GIVEN "medium-not-given"

typedef enum AnswerVerdict {
    ANSWER_NONE,
    ANSWER_AMBIGUOUS,
    ANSWER_CLOSEST,
    ANSWER_EXACT,
} AnswerVerdict;

typedef enum ReasonOutcome {
    REASON_UNSTATED,
    REASON_EQUAL,
    REASON_NEAR,
    REASON_CONFLICT,
} ReasonOutcome;

/* How one condition compares with what a profile states. */
typedef struct MatchReason {
    const char *name;
    const char *asked;
    const char *stated; /* NULL if the profile is silent */
    ReasonOutcome outcome;
    FactOrigin origin;
    const char *via; /* the name of another fact that settled it, or NULL */
    bool resembles;  /* the paper conflicts, but may have been meant */

    /* These are set only if the request had a locale. */
    const char *short_name;
    const char *asked_display;
    const char *stated_display;
    Explanation evidence;
} MatchReason;

typedef struct Match {
    ProfileSummary profile;
    LIST(MatchReason) reasons;
    bool preferred;
    Strings papers;      /* the IDs of the paper records as which it fits best */
    Explanation refusal; /* why a profile that fits is not given */
    Explanation caveat;  /* why another answer may be the right one */

    /* These are set only for a device link. A link that is not part of a chain has 0 for both numbers. */
    LinkStep source;
    LinkStep destination;
    uint32_t chain;
    uint32_t position;

    const Value *value; /* the match as it came, for JSON output */
} Match;

typedef LIST(Match) Matches;

/* The empty struct is the answer "none". */
typedef struct Answer {
    AnswerVerdict verdict;
    Matches matches;  /* the best one, or those that tie */
    Matches rejected; /* without a match, the nearest */
} Answer;

Answer answer_from_value(Arena *arena, const Value *reply);
/* Returns {verdict, matches, rejected}, for JSON output. */
Value *answer_to_value(Arena *arena, const Answer *answer);

/* Returns the one best match, or NULL for a tie or none. */
const Match *answer_best(const Answer *answer);
/* Returns the first of the rejected profiles, or NULL. */
const Match *answer_nearest(const Answer *answer);

const char *answer_verdict_name(AnswerVerdict verdict);
const char *reason_outcome_name(ReasonOutcome outcome);
