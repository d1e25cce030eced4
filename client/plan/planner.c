#include "client/plan/planner.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "client/lookup/link-source.h"
#include "client/plan/read-parts.h"

#define RULES_NAME "plan.rules"

typedef struct Planner {
    const ServiceProxy *service;
    Arena *arena;
    const PlanRequest *request;
    Plan *plan;
    RegistryInfos registry;
    Pairs given;

    /* A document may have thousands of parts, so each question is asked only once. */
    Map answer_positions;
    Map link_positions;
    LIST(const Match *) links;
} Planner;

static IccmatchRequest *new_request(const Planner *planner, IccmatchMethod method, const Pairs *conditions) {
    IccmatchRequest *request = request_with_pairs(method, conditions);
    request_set_options(request, &planner->request->options);
    return request;
}

static bool has_spelling(Arena *arena, const RegistryInfo *entry, const char *squashed) {
    FOREACH (alias, &entry->aliases)
        if (streq(squashed, text_squash(arena, *alias)))
            return true;
    return streq(squashed, text_squash(arena, entry->name));
}

/* Conditions replace each other by name, so all spellings of a name are brought to the short one. */
static const char *short_name_of(const Planner *planner, const char *name) {
    Arena *arena = planner->arena;
    const char *squashed = text_squash(arena, name);
    if (text_in_list(squashed, "colorspace colourspace colormodel printcolormode"))
        return "colorspace";

    const char *found = name;
    FOREACH (entry, &planner->registry) {
        if (streq(squashed, text_squash(arena, entry->short_name)))
            return entry->short_name;
        if (has_spelling(arena, entry, squashed))
            found = entry->short_name;
    }
    return found;
}

/* Shortens the names, and finds a wrong name or code before any part is planned. */
static int check_conditions(const Planner *planner, const Pairs *conditions, Error *err) {
    Pairs literal = {0};
    FOREACH (pair, conditions) {
        pair->name = short_name_of(planner, pair->name);
        if (!streq(pair->value, RULE_PLACEHOLDER))
            LIST_PUSH(planner->arena, &literal, *pair);
    }
    if (literal.count == 0)
        return 0;

    IccmatchRequest *request = new_request(planner, ICCMATCH_LIST, &literal);
    iccmatch_request_set_number(request, "limit", 1);
    return service_send(planner->service, planner->arena, request, NULL, err);
}

/* Returns NULL if there is no such file. */
static const char *find_rules(Arena *arena, const char *config) {
    Strings paths = {0};
    if (config)
        LIST_PUSH(arena, &paths, path_join(arena, path_parent(arena, config), RULES_NAME));

    const char *personal = path_xdg(arena, "XDG_CONFIG_HOME", ".config");
    if (personal)
        LIST_PUSH(arena, &paths, path_join(arena, personal, "iccmatch/" RULES_NAME));
    LIST_PUSH(arena, &paths, SYSCONFDIR "/iccmatch/" RULES_NAME);

    FOREACH (path, &paths)
        if (access(*path, F_OK) == 0)
            return *path;
    return NULL;
}

static int load_rules(const Planner *planner, PlanRules *rules, Error *err) {
    const char *path = planner->request->rules;
    if (!path)
        path = find_rules(planner->arena, planner->request->config);
    if (!path)
        return 0;

    const char *text;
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

/* Conditions that the service refuses are the document's fault, and do not keep its other parts from a plan. */
static int select_in_space(const Planner *planner, PartAnswer *part, const char *space, Error *err) {
    part->answer = (Answer){0};
    if (part->conditions.count == 0)
        return 0;

    Pairs conditions = pairs_with(planner->arena, &part->conditions, "colorspace", space);
    IccmatchRequest *request = new_request(planner, ICCMATCH_SELECT, &conditions);
    uint32_t limit = planner->request->options.limit;
    int r = service_answer(planner->service, planner->arena, request, limit, &part->answer, err);
    if (r != -EINVAL && r != -E2BIG)
        return r;

    part->error = arena_strdup(planner->arena, err->message);
    return 0;
}

/* Only a part that is all black may take a grey profile, and it does unless a colour profile fits better. */
static int select_for_part(const Planner *planner, PartAnswer *part, bool is_black, Error *err) {
    if (pairs_find(&part->conditions, "colorspace"))
        return select_in_space(planner, part, NULL, err);
    if (!is_black)
        return select_in_space(planner, part, "color", err);

    PartAnswer grey = *part;
    int r = select_in_space(planner, &grey, "GRAY", err);
    if (r < 0)
        return r;

    if (grey.answer.verdict != ANSWER_EXACT) {
        r = select_in_space(planner, part, "color", err);
        if (r < 0)
            return r;
    }

    if (grey.answer.verdict != ANSWER_NONE && part->answer.verdict != ANSWER_EXACT) {
        *part = grey;
        part->conditions = pairs_with(planner->arena, &grey.conditions, "colorspace", "GRAY");
    }
    return 0;
}

/* Gives the position of the answer for these needs. A finish other than NULL replaces theirs. */
static int find_answer(Planner *planner, const PartNeeds *needs, const char *finish, size_t *ret, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Pairs conditions = pairs_with(&scratch, &needs->conditions, "finish", finish);
    FOREACH (pair, &planner->given)
        conditions = pairs_with(&scratch, &conditions, pair->name, pair->value);

    const char *key = arena_printf(&scratch, "%d %s", needs->black, pairs_text(&scratch, &conditions));
    if (scratch.failed)
        return error_memory(err);
    if (map_find(&planner->answer_positions, key, ret))
        return 0;

    Arena *arena = planner->arena;
    PartAnswer answer = {0};
    FOREACH (pair, &conditions)
        LIST_PUSH(arena, &answer.conditions, *pair);
    int r = select_for_part(planner, &answer, needs->black, err);
    if (r < 0)
        return r;

    *ret = planner->plan->answers.count;
    LIST_PUSH(arena, &planner->plan->answers, answer);
    map_add(arena, &planner->answer_positions, arena_strdup(arena, key), *ret);
    return arena_check(arena, err);
}

static int choose_link(const Planner *planner, const SourceSpace *source, const PartAnswer *part,
                       const Match **ret, Error *err) {
    Document *document = &planner->plan->tree.document;
    LinkEndDescription from = link_end_of_source(planner->arena, document, source);
    IccmatchRequest *request = new_request(planner, ICCMATCH_FIND_LINKS, &part->conditions);
    const char *profile_id = answer_best(&part->answer)->profile.id;

    LinkChoice choice;
    int r = link_choose(planner->service, planner->arena, request, &from, profile_id, &choice, err);
    if (r < 0)
        return r;

    if (choice.is_tie)
        PROBLEM_ADD(&document->arena, &document->problems, SEVERITY_WARNING, "links-tie",
                    "several device links fit {conditions}; mark one with 'iccmatch assign --prefer LINK'",
                    pairs_text(planner->arena, &part->conditions));
    *ret = choice.link;
    return 0;
}

static int find_link(Planner *planner, const SourceSpace *source, PlannedPart *planned, Error *err) {
    const Plan *plan = planner->plan;
    const PartAnswer *part = &plan->answers.items[planned->answer];
    bool source_is_known = source && (source->profile || source->enumerated);
    if (!source_is_known || !answer_best(&part->answer))
        return 0;

    char key[48];
    snprintf(key, sizeof key, "%td %zu", source - plan->tree.document.sources.items, planned->answer);
    size_t position;
    if (map_find(&planner->link_positions, key, &position)) {
        planned->link = planner->links.items[position];
        return 0;
    }

    int r = choose_link(planner, source, part, &planned->link, err);
    if (r < 0)
        return r;

    Arena *arena = planner->arena;
    map_add(arena, &planner->link_positions, arena_strdup(arena, key), planner->links.count);
    LIST_PUSH(arena, &planner->links, planned->link);
    return arena_check(arena, err);
}

/* Returns the source space that all of the part's pages share, or NULL. */
static const SourceSpace *source_of_part(Document *document, const Part *part) {
    uint32_t first_page = part->pages.items[0];
    const SourceSpace *source = document_source_of_page(document, first_page);
    if (!source)
        return NULL;

    FOREACH (page, &part->pages) {
        const SourceSpace *other = document_source_of_page(document, *page);
        if (other && icc_id_equal(other->id, source->id))
            continue;

        Arena *arena = &document->arena;
        PROBLEM_ADD(arena, &document->problems, SEVERITY_WARNING, "part-mixes-output-intents",
                    "pages {page} and {other_page} of one part have different output intents, so no single "
                    "link fits it; see 'iccmatch links --page'",
                    arena_printf(arena, "%u", first_page), arena_printf(arena, "%u", *page));
        return NULL;
    }
    return source;
}

static int plan_part(Planner *planner, uint32_t position, Error *err) {
    Plan *plan = planner->plan;
    const PartNeeds *needs = &plan->needs[position];
    PlannedPart planned = {.part = position};

    const char *finish = streq(needs->side, "Back") ? needs->back_finish : NULL;
    int r = find_answer(planner, needs, finish, &planned.answer, err);
    if (r < 0)
        return r;

    planned.back_answer = planned.answer;
    if (needs->back_finish && !streq(needs->side, "Front")) {
        r = find_answer(planner, needs, needs->back_finish, &planned.back_answer, err);
        if (r < 0)
            return r;
    }

    const SourceSpace *source = source_of_part(&plan->tree.document, &plan->tree.parts.items[position]);
    r = find_link(planner, source, &planned, err);
    if (r < 0)
        return r;

    LIST_PUSH(planner->arena, &plan->parts, planned);
    return 0;
}

/* A document without parts counts as one part, and a picture as one page. */
static void ensure_one_part(PartTree *tree) {
    Document *document = &tree->document;
    if (tree->parts.count > 0)
        return;

    uint32_t page_count = document->page_count;
    if (page_count == 0 && document->format != FORMAT_PDF)
        page_count = 1;

    Part whole = {.parent = NO_PART};
    for (uint32_t page = 1; page <= page_count; page++)
        LIST_PUSH(&document->arena, &whole.pages, page);
    LIST_PUSH(&document->arena, &tree->parts, whole);
}

/* Everything that people have typed is checked before the document is read. */
static int prepare_conditions(Planner *planner, PlanRules *ret_rules, Error *err) {
    IccmatchRequest *request = request_with_text(ICCMATCH_REGISTRY, "");
    int r = service_get_registry(planner->service, planner->arena, request, &planner->registry, err);
    if (r < 0)
        return r;

    r = check_conditions(planner, &planner->given, err);
    if (r < 0)
        return r;

    return load_rules(planner, ret_rules, err);
}

int plan_make(const ServiceProxy *service, Arena *arena, const PlanRequest *request, Plan *plan, Error *err) {
    *plan = (Plan){0};
    Planner planner = {
        .service = service, .arena = arena, .request = request, .plan = plan, .given = request->given};

    PlanRules rules = {0};
    int r = prepare_conditions(&planner, &rules, err);
    if (r < 0)
        return r;

    r = part_tree_read(request->path, READ_LENIENTLY, &plan->tree, err);
    if (r < 0)
        return r;
    ensure_one_part(&plan->tree);

    r = needs_of_parts(&plan->tree, &rules, &plan->needs, err);
    if (r < 0)
        return r;

    for (uint32_t i = 0; i < plan->tree.parts.count; i++) {
        /* A part without pages only holds other parts. */
        if (plan->tree.parts.items[i].pages.count == 0)
            continue;

        r = plan_part(&planner, i, err);
        if (r < 0)
            return r;
    }
    return arena_check(&plan->tree.document.arena, err);
}

void plan_done(Plan *plan) {
    part_tree_done(&plan->tree);
}
