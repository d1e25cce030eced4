#include "client/cli/plan.h"

#include "base/encoding.h"
#include "base/file.h"
#include "client/cli/session.h"
#include "client/document/describe.h"

#define RULES_NAME "plan.rules"

typedef struct Planner {
    Plan plan;
    Pairs given;
    Map decision_by_key, link_by_key;
    Value *links;
    const Value *registry;
} Planner;

static void planner_done(Planner *planner) {
    document_done(&planner->plan.document);
}

/* Conditions replace each other by name, whichever of its spellings they use. */
static const char *short_name(Planner *planner, const char *name) {
    Arena *arena = &planner->plan.cli->arena;
    const char *squashed = text_squash(arena, name), *found = NULL;
    if (text_in_list(squashed, "colorspace colourspace colormodel printcolormode"))
        return "colorspace";
    VALUE_FOREACH (member, planner->registry) {
        const char *brief = value_get_string(member->value, "short");
        if (streq(squashed, text_squash(arena, brief)))
            return brief;
        if (streq(squashed, text_squash(arena, value_get_string(member->value, "name"))))
            found = brief;
        VALUE_FOREACH (alias, value_get(value_get(member->value, "match"), "aliases"))
            if (streq(squashed, text_squash(arena, text_or(value_as_string(alias->value), ""))))
                found = brief;
    }
    return text_or(found, name);
}

/* Finds a wrong name or code before any part is planned. */
static int check_conditions(Planner *planner, const Pairs *conditions, Error *err) {
    Cli *cli = planner->plan.cli;
    Pairs literal = {0};
    FOREACH (pair, conditions) {
        pair->name = short_name(planner, pair->name);
        if (!streq(pair->value, RULE_PLACEHOLDER))
            LIST_PUSH(&cli->arena, &literal, *pair);
    }
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, ICCMATCH_LIST, &literal);
    iccmatch_request_set_number(request, "limit", 1);
    return literal.count > 0 ? cli_call(cli, request, NULL, err) : 0;
}

static const char *find_rules(Cli *cli) {
    const char *config = cli_option(cli, OPTION_CONFIG),
               *personal = path_xdg(&cli->arena, "XDG_CONFIG_HOME", ".config");
    const char *const places[] = {config ? path_join(&cli->arena, path_parent(&cli->arena, config), RULES_NAME)
                                         : NULL,
                                  personal ? path_join(&cli->arena, personal, "iccmatch/" RULES_NAME) : NULL,
                                  SYSCONFDIR "/iccmatch/" RULES_NAME};
    for (size_t i = 0; i < ELEMENTSOF(places) && !cli_has(cli, OPTION_RULES); i++)
        if (places[i] && access(places[i], F_OK) == 0)
            return places[i];
    return cli_option(cli, OPTION_RULES);
}

static int load_rules(Planner *planner, Rules *rules, Error *err) {
    Cli *cli = planner->plan.cli;
    const char *path = find_rules(cli), *text;
    if (!path)
        return 0;
    int r = encoding_read_file(&cli->arena, path, &text, err);
    if (r < 0)
        return r;
    r = rules_parse(&cli->arena, text, rules, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);
    FOREACH (rule, rules) {
        r = check_conditions(planner, &rule->conditions, err);
        if (r < 0)
            return error_set(err, r, "%s: line %u: %s", path, rule->line, err->message);
    }
    return 0;
}

static int select_in_space(Cli *cli, Decision *decision, const char *space, Error *err) {
    Pairs conditions = pairs_with(&cli->arena, &decision->conditions, "colorspace", space);
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, ICCMATCH_SELECT, &conditions);
    decision->answer = answer_of_none(&cli->arena);
    int r = decision->conditions.count > 0 ? cli_call(cli, request, &decision->answer, err) : 0;
    if (r == -EINVAL || r == -E2BIG)
        decision->error = arena_strdup(&cli->arena, err->message);
    return decision->error ? 0 : r;
}

static bool is_exact(const Decision *decision) {
    return streq(value_get_string(decision->answer, "verdict"), "exact");
}

/* Only a part that is all black may take a grey profile, and it does unless a colour one fits better. */
static int decide(Cli *cli, Decision *decision, bool black, Error *err) {
    Decision grey = *decision;
    if (pairs_find(&decision->conditions, "colorspace"))
        return select_in_space(cli, decision, NULL, err);
    int r = black ? select_in_space(cli, &grey, "GRAY", err) : 0;
    if (r >= 0 && !(black && is_exact(&grey)))
        r = select_in_space(cli, decision, "color", err);
    if (r >= 0 && black && exit_of_answer(grey.answer) != EXIT_NONE && !is_exact(decision)) {
        *decision = grey;
        decision->conditions = pairs_with(&cli->arena, &grey.conditions, "colorspace", "GRAY");
    }
    return r;
}

static int find_decision(Planner *planner, const Needs *needs, const char *finish, size_t *ret, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Plan *plan = &planner->plan;
    Arena *arena = &plan->cli->arena;
    Pairs conditions = pairs_with(&scratch, &needs->conditions, "finish", finish);
    FOREACH (pair, &planner->given)
        conditions = pairs_with(&scratch, &conditions, pair->name, pair->value);
    const char *key = arena_printf(&scratch, "%d %s", needs->black, pairs_text(&scratch, &conditions));
    if (scratch.failed)
        return error_memory(err);
    if (map_find(&planner->decision_by_key, key, ret))
        return 0;

    Decision decision = {0};
    FOREACH (pair, &conditions)
        LIST_PUSH(arena, &decision.conditions, *pair);
    int r = decide(plan->cli, &decision, needs->black, err);
    *ret = plan->decisions.count;
    LIST_PUSH(arena, &plan->decisions, decision);
    map_add(arena, &planner->decision_by_key, arena_strdup(arena, key), *ret);
    return r < 0 ? r : arena_check(arena, err);
}

static int find_link(Planner *planner, const SourceSpace *source, size_t decision, const Value **ret,
                     Error *err) {
    Plan *plan = &planner->plan;
    Cli *cli = plan->cli;
    const Decision *made = &plan->decisions.items[decision];
    const Value *answer;
    char key[48];
    size_t position = value_count(planner->links);
    if (!source || (!source->profile && !source->enumerated) || exit_of_answer(made->answer) != EXIT_ANSWER)
        return 0;
    snprintf(key, sizeof key, "%td %zu", source - plan->document.sources.items, decision);
    if (!map_find(&planner->link_by_key, key, &position)) {
        _cleanup_(iccmatch_request_freep) IccmatchRequest *request =
            cli_request(cli, ICCMATCH_FIND_LINKS, &made->conditions);
        request_add_source(request, &cli->arena, &plan->document, source);
        iccmatch_request_add_text(request,
                                  value_get_string(value_at(value_get(made->answer, "matches"), 0), "id"));
        int r = cli_call(cli, request, &answer, err);
        if (r < 0)
            return r;
        if (exit_of_answer(answer) == EXIT_AMBIGUOUS)
            problems_add(&plan->document.arena, &plan->document.problems, SEVERITY_WARNING,
                         "several device links fit %s; mark one with 'iccmatch assign --prefer'",
                         pairs_text(&cli->arena, &made->conditions));
        value_append(planner->links,
                     exit_of_answer(answer) == EXIT_ANSWER ? value_at(value_get(answer, "matches"), 0) : NULL);
        map_add(&cli->arena, &planner->link_by_key, arena_strdup(&cli->arena, key), position);
    }
    *ret = value_at(planner->links, position);
    return 0;
}

static int plan_part(Planner *planner, uint32_t position, Error *err) {
    Plan *plan = &planner->plan;
    Document *document = &plan->document;
    const Part *part = &document->parts.items[position];
    const Needs *needs = &plan->needs[position];
    const SourceSpace *source = document_source_of_page(document, part->pages.items[0]);
    PlannedPart planned = {.part = position};
    int r = find_decision(planner, needs, streq(needs->side, "Back") ? needs->back_finish : NULL,
                          &planned.decision, err);
    planned.back_decision = planned.decision;
    if (r >= 0 && needs->back_finish && !streq(needs->side, "Front"))
        r = find_decision(planner, needs, needs->back_finish, &planned.back_decision, err);

    FOREACH (page, &part->pages) {
        const SourceSpace *other = document_source_of_page(document, *page);
        if (!source || (other && icc_id_equal(other->id, source->id)))
            continue;
        problems_add(&document->arena, &document->problems, SEVERITY_WARNING,
                     "pages %u and %u of one part have different output intents, so no one link fits it; see "
                     "'iccmatch links --page'",
                     part->pages.items[0], *page);
        source = NULL;
    }
    if (r >= 0)
        r = find_link(planner, source, planned.decision, &planned.link, err);
    LIST_PUSH(&plan->cli->arena, &plan->parts, planned);
    return r;
}

/* A document without parts is one part, and an image is one page. */
static void ensure_one_part(Document *document) {
    Part whole = {.parent = NO_PART};
    if (document->parts.count > 0)
        return;
    for (uint32_t page = 1; page <= MAX(document->page_count, document->format != FORMAT_PDF); page++)
        LIST_PUSH(&document->arena, &whole.pages, page);
    LIST_PUSH(&document->arena, &document->parts, whole);
}

static Exit exit_of_plan(const Plan *plan) {
    Exit worst = plan->parts.count > 0 ? EXIT_ANSWER : EXIT_NONE;
    FOREACH (decision, &plan->decisions)
        if (worst != EXIT_NONE && exit_of_answer(decision->answer) != EXIT_ANSWER)
            worst = exit_of_answer(decision->answer);
    return worst;
}

int command_plan(Cli *cli, Error *err) {
    _cleanup_(planner_done) Planner planner = {.plan.cli = cli, .links = value_list(&cli->arena)};
    Plan *plan = &planner.plan;
    Rules rules = {0};
    int r = cli_pairs(cli, 1, &planner.given, err);
    if (r >= 0)
        r = cli_ask(cli, ICCMATCH_REGISTRY, "", &planner.registry, err);
    if (r >= 0)
        r = check_conditions(&planner, &planner.given, err);
    if (r >= 0)
        r = load_rules(&planner, &rules, err);
    if (r >= 0)
        r = document_read(cli->words.items[0], /* with_parts= */ true, &plan->document, err);
    if (r < 0)
        return r;
    ensure_one_part(&plan->document);
    r = needs_of_parts(&plan->document, &rules, &plan->needs, err);
    for (uint32_t i = 0; i < plan->document.parts.count && r >= 0; i++)
        if (plan->document.parts.items[i].pages.count > 0)
            r = plan_part(&planner, i, err);
    if (r >= 0)
        r = arena_check(&plan->document.arena, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        plan_print_json(plan);
    else
        plan_print_table(plan);
    return (int)exit_of_plan(plan);
}
