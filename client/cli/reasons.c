#include "client/cli/reasons.h"

#include "base/text.h"
#include "client/cli/output.h"

#define EXPLAINED_MATCHES_MAX 20

/* Returns a remark on the other fact that settled a condition, or "". */
static const char *via_remark(const char *via) {
    if (streq(via, "PRINT_queue"))
        return ", settled by the queue";
    if (streq(via, "PRINT_media_type"))
        return ", by the media type";
    if (streq(via, "PRINT_device"))
        return ", by the printer";
    if (streq(via, "MediaFinish"))
        return ", by the finish";
    return "";
}

static bool is_implied_by_paper(const Explanation *evidence) {
    return streq(evidence->code, "implied") && streq(pairs_find(&evidence->arguments, "name"), "PRINT_paper");
}

/* Returns the words that follow "inferred from". */
static const char *inference_source_text(Arena *arena, const Explanation *evidence) {
    if (streq(evidence->code, "destination"))
        return arena_printf(arena, "the destination (%s)",
                            text_or(pairs_find(&evidence->arguments, "evidence"), ""));

    return text_or(evidence->text, "its name");
}

/* Returns how the profile's side of a comparison is known. */
static const char *origin_text(Arena *arena, const MatchReason *reason) {
    bool is_link_end = text_in_list(reason->name, "source destination");
    if (is_link_end)
        return arena_printf(arena, "by %s", reason->via);
    if (is_implied_by_paper(&reason->evidence))
        return "inferred from the paper, as its maker describes it";
    if (reason->origin == FACT_ORIGIN_NONE)
        return "";

    const char *remark = via_remark(reason->via);
    if (reason->origin == FACT_ORIGIN_INFERRED)
        return arena_printf(arena, "inferred from %s%s", inference_source_text(arena, &reason->evidence),
                            remark);
    return arena_printf(arena, "%s%s", fact_origin_name(reason->origin), remark);
}

static void print_match(FILE *stream, const Match *match) {
    TextTable heading = {.indent = 2};
    const char *description = text_or(match->profile.description, "no description");
    TABLE_ROW(&heading, arena_printf(&heading.arena, "%s  (%s)", description, match->profile.path));
    table_flush(&heading, stream);

    TextTable table = {.indent = 4};
    FOREACH (reason, &match->reasons)
        TABLE_ROW(&table, text_or(reason->short_name, reason->name),
                  text_or(reason->asked_display, reason->asked), reason_outcome_name(reason->outcome),
                  text_or(reason->stated_display, reason->stated), origin_text(&table.arena, reason));
    table_flush(&table, stream);

    if (match->refusal.text) {
        TABLE_ROW(&table, arena_printf(&table.arena, "refused: %s", match->refusal.text));
        table_flush(&table, stream);
    }
}

static void print_verdict(FILE *stream, const Answer *answer, const char *program) {
    const Match *nearest = answer_nearest(answer);

    if (answer->verdict == ANSWER_AMBIGUOUS)
        say(stream, "ambiguous: several fit equally well; add a condition, or run '%s assign PROFILE --prefer'",
            program);
    else if (answer->verdict != ANSWER_NONE)
        say(stream, "%s:", answer_verdict_name(answer->verdict));
    else if (!nearest)
        say(stream, "none: nothing installed fits");
    else if (!nearest->refusal.text)
        say(stream, "none: nothing installed fits; the nearest are:");
    else if (answer->rejected.count > 1)
        say(stream, "none: several fit, and none may be used unattended:");
    else
        say(stream, "none: this fits, but is refused:");
}

void print_reasons(FILE *stream, const Answer *answer, const char *program) {
    print_verdict(stream, answer, program);

    const Matches *shown = answer->matches.count > 0 ? &answer->matches : &answer->rejected;
    for (size_t i = 0; i < MIN(shown->count, EXPLAINED_MATCHES_MAX); i++)
        print_match(stream, &shown->items[i]);
    if (shown->count > EXPLAINED_MATCHES_MAX)
        say(stream, "  and %zu more; --json lists them all", shown->count - EXPLAINED_MATCHES_MAX);

    const Match *nearest = answer_nearest(answer);
    if (nearest)
        FOREACH (reason, &nearest->reasons)
            if (reason->resembles)
                say(stream, "did you mean %s?", reason->stated);

    if (answer->matches.count > 0 && answer->matches.items[0].caveat.text)
        say(stream, "warning: %s", answer->matches.items[0].caveat.text);
}
