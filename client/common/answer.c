#include "client/common/answer.h"

#include "base/text.h"

static const char *const verdict_names[] = {
    [ANSWER_NONE] = "none",
    [ANSWER_AMBIGUOUS] = "ambiguous",
    [ANSWER_CLOSEST] = "closest",
    [ANSWER_EXACT] = "exact",
};

static const char *const outcome_names[] = {
    [REASON_UNSTATED] = "unstated",
    [REASON_EQUAL] = "equal",
    [REASON_NEAR] = "near",
    [REASON_CONFLICT] = "conflict",
};

const char *answer_verdict_name(AnswerVerdict verdict) {
    return verdict_names[verdict];
}

const char *reason_outcome_name(ReasonOutcome outcome) {
    return outcome_names[outcome];
}

static MatchReason reason_from_value(const Value *object) {
    const char *outcome = value_get_string(object, "outcome");

    return (MatchReason){
        .name = value_get_string(object, "name"),
        .asked = value_get_string(object, "asked"),
        .stated = value_get_string(object, "stated"),
        .outcome = (ReasonOutcome)ENUM_PARSE(outcome_names, outcome, REASON_UNSTATED),
        .origin = fact_origin_parse(value_get_string(object, "origin")),
        .via = value_get_string(object, "via"),
        .resembles = value_get_integer(object, "resembles"),
        .short_name = value_get_string(object, "short"),
        .asked_display = value_get_string(object, "asked_display"),
        .stated_display = value_get_string(object, "stated_display"),
        .evidence = value_get_explanation(object, "evidence"),
    };
}

static Match match_from_value(Arena *arena, const Value *object) {
    Match match = {
        .profile = profile_summary_from_value(object),
        .preferred = value_get_integer(object, "prefer"),
        .papers = strings_from_value(arena, value_get(object, "papers")),
        .refusal = value_get_explanation(object, "refusal"),
        .caveat = value_get_explanation(object, "caveat"),
        .source = link_step_from_value(arena, value_get(object, "source")),
        .destination = link_step_from_value(arena, value_get(object, "destination")),
        .chain = (uint32_t)value_get_integer(object, "chain"),
        .position = (uint32_t)value_get_integer(object, "position"),
        .value = object,
    };

    const Value *reasons = value_get(object, "reasons");
    LIST_RESERVE(arena, &match.reasons, value_count(reasons));
    VALUE_FOREACH (reason, reasons)
        LIST_PUSH(arena, &match.reasons, reason_from_value(reason->value));
    return match;
}

static Matches matches_from_value(Arena *arena, const Value *list) {
    Matches matches = {0};
    LIST_RESERVE(arena, &matches, value_count(list));

    VALUE_FOREACH (match, list)
        LIST_PUSH(arena, &matches, match_from_value(arena, match->value));
    return matches;
}

Answer answer_from_value(Arena *arena, const Value *reply) {
    const char *verdict = value_get_string(reply, "verdict");

    return (Answer){
        .verdict = (AnswerVerdict)ENUM_PARSE(verdict_names, verdict, ANSWER_NONE),
        .matches = matches_from_value(arena, value_get(reply, "matches")),
        .rejected = matches_from_value(arena, value_get(reply, "rejected")),
    };
}

Value *answer_to_value(Arena *arena, const Answer *answer) {
    Value *object = value_object(arena);
    value_set_string(object, "verdict", answer_verdict_name(answer->verdict));

    Value *matches = value_set_list(object, "matches");
    FOREACH (match, &answer->matches)
        value_append(matches, match->value);

    Value *rejected = value_set_list(object, "rejected");
    FOREACH (match, &answer->rejected)
        value_append(rejected, match->value);
    return object;
}

const Match *answer_best(const Answer *answer) {
    bool has_one_best = answer->verdict == ANSWER_EXACT || answer->verdict == ANSWER_CLOSEST;
    return has_one_best && answer->matches.count > 0 ? &answer->matches.items[0] : NULL;
}

const Match *answer_nearest(const Answer *answer) {
    return answer->rejected.count > 0 ? &answer->rejected.items[0] : NULL;
}
