#include "daemon/match/judge.h"

#include "base/text.h"
#include "daemon/match/sequence-step.h"
#include "daemon/registry/printer-name.h"

typedef enum TieBreak {
    TIE_ENDS,
    TIE_PREFER,
    TIE_STAND_IN,
    TIE_WEAKEST_ORIGIN,
    TIE_ALL_ORIGINS,
    TIE_BEYOND,
    N_TIE_BREAKS,
} TieBreak;

static bool is_visible(const Query *query, const Fact *fact) {
    return !query->ignore_inferred || fact->origin != ORIGIN_INFERRED;
}

/* Of several values the best fit counts. One that only says nothing keeps the others from excluding. */
static ConditionResult best_reason(const Query *query, const RegistryEntry *entry, const ParsedValue *asked,
                                   const IndexRecord *record) {
    ConditionResult best = {.similarity.outcome = OUTCOME_UNSTATED};
    FOREACH (fact, &record->facts) {
        if (fact->key != entry->key || !is_visible(query, fact))
            continue;
        ConditionResult reason = {.similarity = entry_compare(entry, asked, fact->normal), .fact = fact};
        if (fact->unread && reason.similarity.outcome == OUTCOME_EQUAL)
            reason.similarity.outcome = OUTCOME_NEAR;
        if (fact->derived && fact->evidence.source == EVIDENCE_OTHER_FACT && fact->role != ROLE_DEVICE) {
            reason.via = fact->evidence.detail;
            reason.similarity.distance += is_equal_or_near(reason.similarity);
        }
        if (!best.fact || similarity_score(reason.similarity) < similarity_score(best.similarity))
            best = reason;
    }
    return best;
}

static ConditionResult reason_by_alias(const Query *query, const Condition *condition,
                                       const IndexRecord *record, ConditionResult own) {
    Strings aliases = printer_aliases_list(condition->aliases);
    FOREACH (alias, &aliases) {
        ConditionResult reason =
            best_reason(query, &condition->entry, &(ParsedValue){.normal = *alias}, record);
        if (is_equal_or_near(reason.similarity) &&
            (reason.similarity.outcome == OUTCOME_EQUAL || reason.fact->unread))
            return (ConditionResult){.similarity = {OUTCOME_NEAR, 1}, .fact = reason.fact};
    }
    return own;
}

static ConditionResult reason_by_finish(const Query *query, const Condition *condition,
                                        const IndexRecord *record) {
    if (!condition->finish)
        return (ConditionResult){.similarity.outcome = OUTCOME_UNSTATED};
    ConditionResult reason = best_reason(query, condition->finish, &condition->implied_finish, record);
    /* A finish can rule a paper out, but many papers have the same one. */
    if (is_equal_or_near(reason.similarity) && condition->entry.comparison == COMPARE_PAPER)
        return (ConditionResult){.similarity.outcome = OUTCOME_UNSTATED};
    reason.via = reason.fact ? NAME_FINISH : NULL;
    reason.similarity.distance += is_equal_or_near(reason.similarity);
    return reason;
}

static ConditionResult judge_condition(const Query *query, const Condition *condition,
                                       const IndexRecord *record) {
    ConditionResult reason = best_reason(query, &condition->entry, &condition->asked, record);
    if (reason.fact && !is_equal_or_near(reason.similarity) && condition->label.normal)
        reason = best_reason(query, &condition->entry, &condition->label, record);
    if (reason.similarity.outcome == OUTCOME_CONFLICT)
        reason = reason_by_alias(query, condition, record, reason);
    if (reason.fact && !fact_is_advice(reason.fact))
        return reason;
    ConditionResult by_finish = reason_by_finish(query, condition, record);
    /* Advice never excludes, and never shows that a job is on this paper. */
    if (is_equal_or_near(reason.similarity) && by_finish.similarity.outcome != OUTCOME_EQUAL)
        return (ConditionResult){.similarity.outcome = OUTCOME_NEAR, .fact = reason.fact};
    return by_finish;
}

/* A printer that is asked for by its parts is the same as they are, and the other way round. */
static void reconcile_printer(const Query *query, Judgement *j) {
    ConditionResult *printer = NULL;
    const ConditionResult *part = NULL;
    bool all_equal = true;
    for (size_t i = 0; i < query->conditions.count; i++) {
        const Condition *condition = &query->conditions.items[i];
        if (i < query->device_count && condition->implied)
            printer = &j->reasons[i];
        if (!printer || !condition_is_printer_part(condition))
            continue;
        all_equal &= j->reasons[i].similarity.outcome == OUTCOME_EQUAL;
        part = streq(condition->entry.name, printer_part_names[0]) ? part : &j->reasons[i];
        if (!j->reasons[i].fact && printer->similarity.outcome == OUTCOME_EQUAL)
            j->reasons[i] = (ConditionResult){.fact = printer->fact, .via = NAME_PRINTER};
    }
    /* A maker alone is no printer. */
    if (part && part->fact && all_equal && printer->similarity.outcome != OUTCOME_EQUAL)
        *printer = (ConditionResult){.fact = part->fact, .via = part->fact->name};
}

/* The more direct fact settles the question. */
static void overrule(const Query *query, Judgement *j) {
    const ConditionResult *queue = NULL, *type = NULL;
    for (size_t i = 0; i < query->conditions.count; i++) {
        const char *name = query->conditions.items[i].entry.name;
        if (j->reasons[i].similarity.outcome != OUTCOME_EQUAL || j->reasons[i].via)
            continue;
        if (streq(name, NAME_QUEUE))
            queue = &j->reasons[i];
        if (streq(name, NAME_MEDIA_TYPE))
            type = &j->reasons[i];
    }
    for (size_t i = 0; i < query->conditions.count; i++) {
        ConditionResult *reason = &j->reasons[i];
        if (queue && i < query->device_count && reason->fact && reason->similarity.outcome != OUTCOME_EQUAL)
            *reason = (ConditionResult){.fact = queue->fact, .via = NAME_QUEUE};
        if (type && i >= query->device_count && query->conditions.items[i].implied)
            *reason = (ConditionResult){.fact = type->fact, .via = NAME_MEDIA_TYPE};
    }
}

static bool judge_ends(const Query *query, Arena *arena, const IndexRecord *record, Judgement *j) {
    for (LinkEnd end = 0; end < N_LINK_ENDS; end++) {
        j->link_ends[end] = query->link_ends[end].asked
                                ? link_end_compare(arena, record, end, &query->link_ends[end].profiles)
                                : RESOLVED_BY_ID;
        if (j->link_ends[end] == UNRESOLVED)
            return false;
        if (query->ids_only && query->link_ends[end].asked &&
            !step_is_certain(record_link_end(record, end), j->link_ends[end]))
            return false;
        j->exact &= j->link_ends[end] <= RESOLVED_BY_COLOURS;
    }
    return true;
}

bool judge_profile(const Query *query, Arena *arena, const IndexRecord *record, Judgement *ret) {
    ret->conflicts = ret->hits = 0;
    ret->exact = true;
    ret->device = (Similarity){OUTCOME_UNSTATED, 0};
    if (!record_is_usable(record) || !filters_admit(&query->filters, record) ||
        (query->target != TARGET_BOTH && (query->target == TARGET_LINKS) != record_is_link(record)) ||
        !judge_ends(query, arena, record, ret))
        return false;
    for (size_t i = 0; i < query->conditions.count; i++)
        ret->reasons[i] = judge_condition(query, &query->conditions.items[i], record);
    reconcile_printer(query, ret);
    overrule(query, ret);
    for (size_t i = 0; i < query->conditions.count; i++) {
        Similarity similarity = ret->reasons[i].similarity;
        ret->conflicts += similarity.outcome == OUTCOME_CONFLICT;
        ret->hits += is_equal_or_near(similarity);
        ret->exact &= similarity.outcome == OUTCOME_EQUAL ||
                      (i < query->device_count && query->conditions.items[i].implied);
        if (i < query->device_count && (i == 0 || similarity_score(similarity) < similarity_score(ret->device)))
            ret->device = similarity;
    }
    return true;
}

bool judgement_accepts(const Query *query, const Judgement *judgement) {
    return judgement->conflicts == 0 &&
           (judgement->hits > 0 || query->conditions.count == 0 || query->link_ends[LINK_DESTINATION].asked);
}

static bool was_asked(const Query *query, const Fact *fact) {
    FOREACH (condition, &query->conditions) {
        bool part_of_printer = fact->role == ROLE_DEVICE && !streq(fact->name, NAME_QUEUE) &&
                               streq(condition->entry.name, NAME_PRINTER);
        if (condition->entry.key == fact->key || (condition->finish && condition->finish->key == fact->key) ||
            part_of_printer)
            return true;
    }
    return false;
}

/* Guesses do not count against a profile that was chosen on firmer ground. */
static bool states_more(const Query *query, const IndexRecord *record, Origin weakest) {
    FOREACH (fact, &record->facts)
        if (fact->role != ROLE_NONE && (!fact->derived || fact->unread) && is_visible(query, fact) &&
            fact->origin >= MIN(weakest, ORIGIN_DECLARED) && !was_asked(query, fact))
            return true;
    return false;
}

size_t score_length(const Query *query) {
    return 1 + query->conditions.count - query->device_count + N_TIE_BREAKS;
}

void score_fill(const Query *query, const IndexRecord *record, const Judgement *judgement, Score *out) {
    Origin weakest = ORIGIN_ASSIGNED, device = ORIGIN_NONE;
    Score origins = 0;
    *out++ = similarity_score(judgement->device);
    for (size_t i = 0; i < query->conditions.count; i++) {
        const ConditionResult *reason = &judgement->reasons[i];
        if (i >= query->device_count)
            *out++ = similarity_score(reason->similarity);
        if (!is_equal_or_near(reason->similarity) || !reason->fact)
            continue;
        if (i >= query->device_count) {
            weakest = MIN(weakest, reason->fact->origin);
            origins += ORIGIN_ASSIGNED - reason->fact->origin;
        } else if (reason->similarity.outcome == judgement->device.outcome)
            device = MAX(device, reason->fact->origin);
    }
    if (device != ORIGIN_NONE) {
        weakest = MIN(weakest, device);
        origins += ORIGIN_ASSIGNED - device;
    }
    out[TIE_ENDS] = 0U + (judgement->link_ends[LINK_SOURCE] > RESOLVED_BY_COLOURS) +
                    (judgement->link_ends[LINK_DESTINATION] > RESOLVED_BY_COLOURS);
    out[TIE_PREFER] = !(record->flags & RECORD_PREFER);
    out[TIE_STAND_IN] = judgement->link_ends[LINK_SOURCE] == RESOLVED_BY_COLOURS;
    out[TIE_WEAKEST_ORIGIN] = ORIGIN_ASSIGNED - weakest;
    out[TIE_ALL_ORIGINS] = origins;
    /* With nothing asked, stating less is no merit. */
    out[TIE_BEYOND] = query->conditions.count > 0 && states_more(query, record, weakest);
}

int score_compare(const Score *a, const Score *b, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (a[i] != b[i])
            return CMP(a[i], b[i]);
    return 0;
}
