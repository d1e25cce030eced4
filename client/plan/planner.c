#include "client/plan/planner.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "client/lookup/link-source.h"
#include "client/plan/read-parts.h"

#define RULES_NAME "plan.rules"

typedef struct Planner {
    Arena *arena;
    const PlanService *service;
    Plan *plan;
    Pairs given;
    Map decision_by_key, link_by_key;
    Value *links;
    const Value *registry;
} Planner;

static IccmatchRequest *new_request(const Planner *planner, IccmatchMethod method, const Pairs *conditions) {
    return planner->service->request(planner->service->userdata, method, conditions);
}

static int call(const Planner *planner, const IccmatchRequest *request, const Value **ret, Error *err) {
    return planner->service->call(planner->service->userdata, request, ret, err);
}

static bool has_verdict(const Value *answer, const char *verdicts) {
    return text_in_list(value_get_string(answer, "verdict"), verdicts);
}

/* Conditions replace each other by name, whichever of its spellings they use. */
static const char *short_name(Planner *planner, const char *name) {
    Arena *arena = planner->arena;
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
    Pairs literal = {0};
    FOREACH (pair, conditions) {
        pair->name = short_name(planner, pair->name);
        if (!streq(pair->value, RULE_PLACEHOLDER))
            LIST_PUSH(planner->arena, &literal, *pair);
    }
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = new_request(planner, ICCMATCH_LIST, &literal);
    iccmatch_request_set_number(request, "limit", 1);
    return literal.count > 0 ? call(planner, request, NULL, err) : 0;
}

static const char *find_rules(Arena *arena, const char *config) {
    const char *personal = path_xdg(arena, "XDG_CONFIG_HOME", ".config");
    const char *const places[] = {config ? path_join(arena, path_parent(arena, config), RULES_NAME) : NULL,
                                  personal ? path_join(arena, personal, "iccmatch/" RULES_NAME) : NULL,
                                  SYSCONFDIR "/iccmatch/" RULES_NAME};
    for (size_t i = 0; i < ELEMENTSOF(places); i++)
        if (places[i] && access(places[i], F_OK) == 0)
            return places[i];
    return NULL;
}

static int load_rules(Planner *planner, const PlanOrder *order, Rules *rules, Error *err) {
    const char *path = order->rules ? order->rules : find_rules(planner->arena, order->config), *text;
    if (!path)
        return 0;
    int r = encoding_read_file(planner->arena, path, &text, err);
    if (r < 0)
        return r;
    r = rules_parse(planner->arena, text, rules, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);
    FOREACH (rule, rules) {
        r = check_conditions(planner, &rule->conditions, err);
        if (r < 0)
            return error_set(err, r, "%s: line %u: %s", path, rule->line, err->message);
    }
    return 0;
}

static int select_in_space(Planner *planner, Decision *decision, const char *space, Error *err) {
    Pairs conditions = pairs_with(planner->arena, &decision->conditions, "colorspace", space);
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request =
        new_request(planner, ICCMATCH_SELECT, &conditions);
    decision->answer = answer_of_none(planner->arena);
    int r = decision->conditions.count > 0 ? call(planner, request, &decision->answer, err) : 0;
    if (r == -EINVAL || r == -E2BIG)
        decision->error = arena_strdup(planner->arena, err->message);
    return decision->error ? 0 : r;
}

static bool is_exact(const Decision *decision) {
    return has_verdict(decision->answer, "exact");
}

/* Only a part that is all black may take a grey profile, and it does unless a colour one fits better. */
static int decide(Planner *planner, Decision *decision, bool black, Error *err) {
    Decision grey = *decision;
    if (pairs_find(&decision->conditions, "colorspace"))
        return select_in_space(planner, decision, NULL, err);
    int r = black ? select_in_space(planner, &grey, "GRAY", err) : 0;
    if (r >= 0 && !(black && is_exact(&grey)))
        r = select_in_space(planner, decision, "color", err);
    if (r >= 0 && black && has_verdict(grey.answer, "exact closest ambiguous") && !is_exact(decision)) {
        *decision = grey;
        decision->conditions = pairs_with(planner->arena, &grey.conditions, "colorspace", "GRAY");
    }
    return r;
}

static int find_decision(Planner *planner, const Needs *needs, const char *finish, size_t *ret, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Plan *plan = planner->plan;
    Arena *arena = planner->arena;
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
    int r = decide(planner, &decision, needs->black, err);
    *ret = plan->decisions.count;
    LIST_PUSH(arena, &plan->decisions, decision);
    map_add(arena, &planner->decision_by_key, arena_strdup(arena, key), *ret);
    return r < 0 ? r : arena_check(arena, err);
}

static int find_link(Planner *planner, const SourceSpace *source, size_t decision, const Value **ret,
                     Error *err) {
    Plan *plan = planner->plan;
    const Decision *made = &plan->decisions.items[decision];
    const Value *answer;
    char key[48];
    size_t position = value_count(planner->links);
    if (!source || (!source->profile && !source->enumerated) || !has_verdict(made->answer, "exact closest"))
        return 0;
    snprintf(key, sizeof key, "%td %zu", source - plan->tree.document.sources.items, decision);
    if (!map_find(&planner->link_by_key, key, &position)) {
        _cleanup_(iccmatch_request_freep) IccmatchRequest *request =
            new_request(planner, ICCMATCH_FIND_LINKS, &made->conditions);
        request_add_source(request, planner->arena, &plan->tree.document, source);
        iccmatch_request_add_text(request,
                                  value_get_string(value_at(value_get(made->answer, "matches"), 0), "id"));
        int r = call(planner, request, &answer, err);
        if (r < 0)
            return r;
        if (has_verdict(answer, "ambiguous"))
            problems_add(&plan->tree.document.arena, &plan->tree.document.problems, SEVERITY_WARNING,
                         "several device links fit %s; mark one with 'iccmatch assign --prefer LINK'",
                         pairs_text(planner->arena, &made->conditions));
        value_append(planner->links,
                     has_verdict(answer, "exact closest") ? value_at(value_get(answer, "matches"), 0) : NULL);
        map_add(planner->arena, &planner->link_by_key, arena_strdup(planner->arena, key), position);
    }
    *ret = value_at(planner->links, position);
    return 0;
}

static int plan_part(Planner *planner, uint32_t position, Error *err) {
    Plan *plan = planner->plan;
    Document *document = &plan->tree.document;
    const Part *part = &plan->tree.parts.items[position];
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
    LIST_PUSH(planner->arena, &plan->parts, planned);
    return r;
}

/* A document without parts is one part, and an image is one page. */
static void ensure_one_part(PartTree *tree) {
    Document *document = &tree->document;
    Part whole = {.parent = NO_PART};
    if (tree->parts.count > 0)
        return;
    for (uint32_t page = 1; page <= MAX(document->page_count, document->format != FORMAT_PDF); page++)
        LIST_PUSH(&document->arena, &whole.pages, page);
    LIST_PUSH(&document->arena, &tree->parts, whole);
}

int plan_make(Arena *arena, const PlanService *service, const PlanOrder *order, Plan *plan, Error *err) {
    Planner planner = {
        .arena = arena, .service = service, .plan = plan, .given = order->given, .links = value_list(arena)};
    Rules rules = {0};
    *plan = (Plan){0};
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = new_request(&planner, ICCMATCH_REGISTRY, NULL);
    iccmatch_request_add_text(request, "");
    int r = call(&planner, request, &planner.registry, err);
    if (r >= 0)
        r = check_conditions(&planner, &planner.given, err);
    if (r >= 0)
        r = load_rules(&planner, order, &rules, err);
    if (r >= 0)
        r = part_tree_read(order->path, READ_LENIENTLY, &plan->tree, err);
    if (r < 0)
        return r;
    ensure_one_part(&plan->tree);
    r = needs_of_parts(&plan->tree, &rules, &plan->needs, err);
    for (uint32_t i = 0; i < plan->tree.parts.count && r >= 0; i++)
        if (plan->tree.parts.items[i].pages.count > 0)
            r = plan_part(&planner, i, err);
    return r < 0 ? r : arena_check(&plan->tree.document.arena, err);
}

void plan_done(Plan *plan) {
    part_tree_done(&plan->tree);
}
