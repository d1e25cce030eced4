/* Holds one profile against a query. */
#pragma once

#include "daemon/match/query.h"

typedef struct ConditionResult {
    Similarity similarity;
    const Fact *fact; /* what the profile states; NULL if nothing */
    const char *via;  /* the name that settled the condition, if it was not the condition's own */
} ConditionResult;

typedef struct Judgement {
    ConditionResult reasons[CONDITIONS_MAX + IMPLIED_MAX]; /* one for each condition */
    StepResolution link_ends[N_LINK_ENDS];
    Similarity device; /* printer and queue together */
    uint32_t conflicts, hits;
    bool exact;
} Judgement;

/* Compared element by element, lower first. */
typedef uint32_t Score;

/* Returns false if the profile is not the kind that the query is about. A link needs its steps loaded. */
bool judge_profile(const Query *query, Arena *arena, const IndexRecord *record, Judgement *ret);
bool judgement_accepts(const Query *query, const Judgement *judgement);

size_t score_length(const Query *query);
void score_fill(const Query *query, const IndexRecord *record, const Judgement *judgement, Score *out);
int score_compare(const Score *a, const Score *b, size_t length);

static inline Score similarity_score(Similarity similarity) {
    return (Score)similarity.outcome << 28 | MIN(similarity.distance, (1U << 28) - 1);
}

static inline bool is_equal_or_near(Similarity similarity) {
    return similarity.outcome <= OUTCOME_NEAR;
}
