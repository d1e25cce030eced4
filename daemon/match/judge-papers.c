#include "daemon/match/judge-papers.h"

#include "base/text.h"

/* How well one fact set does. */
typedef struct SetRank {
    bool accepted;
    uint32_t conflicts;
    Score score[SCORE_LENGTH_MAX];
} SetRank;

static const Condition *queue_condition(const Query *query) {
    for (size_t i = 0; i < query->device_count; i++)
        if (streq(query->conditions.items[i].entry.name, NAME_QUEUE))
            return &query->conditions.items[i];
    return NULL;
}

static bool names_queue(const IndexRecord *record, const FactSet *set, const Condition *queue) {
    for (size_t i = 0; fact_set_at(record, set, i); i++) {
        const Fact *fact = fact_set_at(record, set, i);
        if (fact->key == queue->entry.key && streq(fact->normal, queue->asked.normal))
            return true;
    }
    return false;
}

/* Where the profile has papers on the asked queue, they alone say what it is good for there. */
static FactSets sets_to_judge(const Query *query, Arena *arena, const IndexRecord *record) {
    const Condition *queue = queue_condition(query);
    FactSets on_queue = {0};

    FOREACH (set, &record->fact_sets) {
        if (query->paper.is_set && !strcaseeq(text_or(set->paper_id, ""), text_or(query->paper.record_id, "")))
            continue;
        if (query->paper.is_set || (queue && names_queue(record, set, queue)))
            LIST_PUSH(arena, &on_queue, *set);
    }
    return on_queue.count > 0 || query->paper.is_set ? on_queue : record->fact_sets;
}

static int compare_ranks(const Query *query, const SetRank *a, const SetRank *b) {
    if (a->accepted != b->accepted)
        return CMP(b->accepted, a->accepted);
    if (a->conflicts != b->conflicts)
        return CMP(a->conflicts, b->conflicts);
    return score_compare(a->score, b->score, score_length(query));
}

/* Uses the judgement only as room to work in. */
static void find_best_set(const Query *query, Arena *arena, const IndexRecord *record, const FactSets *sets,
                          Judgement *judgement, PaperFit *fit) {
    SetRank best = {.conflicts = UINT32_MAX};

    FOREACH (set, sets) {
        IndexRecord narrowed = record_with_fact_set(arena, record, set);
        if (!judge_profile(query, arena, &narrowed, judgement))
            return;

        SetRank rank = {.accepted = judgement_accepts(query, judgement), .conflicts = judgement->conflicts};
        score_fill(query, &narrowed, judgement, rank.score);
        if (rank.accepted && query->collected_name != 0)
            FOREACH (fact, &narrowed.facts)
                LIST_PUSH(arena, &fit->accepted, *fact);

        int order = compare_ranks(query, &rank, &best);
        if (order < 0) {
            best = rank;
            fit->record = narrowed;
            fit->paper_ids.count = 0;
        }
        if (order <= 0 && set->paper_id)
            LIST_PUSH(arena, &fit->paper_ids, set->paper_id);
    }
}

bool judge_papers(const Query *query, Arena *arena, const IndexRecord *record, Judgement *ret,
                  PaperFit *ret_fit) {
    *ret_fit = (PaperFit){.record = *record, .accepted = record->facts};
    if (record->fact_sets.count == 0)
        return judge_profile(query, arena, record, ret);

    FactSets sets = sets_to_judge(query, arena, record);
    if (sets.count == 0)
        return false;

    if (sets.count == 1) {
        ret_fit->record = record_with_fact_set(arena, record, &sets.items[0]);
        ret_fit->accepted = ret_fit->record.facts;
        if (sets.items[0].paper_id)
            LIST_PUSH(arena, &ret_fit->paper_ids, sets.items[0].paper_id);
    } else {
        ret_fit->accepted = (Facts){0};
        find_best_set(query, arena, record, &sets, ret, ret_fit);
    }
    return judge_profile(query, arena, &ret_fit->record, ret);
}
