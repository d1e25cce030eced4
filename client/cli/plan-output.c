#include "client/cli/plan-output.h"

#include "base/file.h"
#include "base/json.h"
#include "client/cli/output.h"
#include "client/cli/reasons.h"
#include "client/cli/session.h"

#define RUNS_SHOWN 6

static const Value *render_metadata(const Cli *cli, Arena *arena, const Part *part) {
    Value *metadata = value_object(arena);
    FOREACH (property, &part->properties)
        if (!property->personal || cli_has(cli, OPTION_RECIPIENTS))
            value_set(metadata, property->key, property->value);
    return metadata;
}

static Value *render_node(Cli *cli, const Plan *plan, Arena *arena, uint32_t position) {
    const Part *part = &plan->tree.parts.items[position];
    Value *object = value_object(arena);
    value_set_integer(object, "node", position);
    value_set(object, "parent", part->parent == NO_PART ? NULL : value_integer(arena, part->parent));
    value_set(object, "metadata", render_metadata(cli, arena, part));
    return object;
}

static Value *render_decision(Arena *arena, const PartAnswer *decision) {
    Value *object = value_object(arena);
    value_set(object, "conditions", pairs_value(arena, &decision->conditions));
    value_set(object, "answer", answer_to_value(arena, &decision->answer));
    if (decision->error)
        value_set_string(object, "error", decision->error);
    return object;
}

/* An object's members without its braces, to be printed for many parts. */
static const char *members_json(Arena *arena, const Value *object) {
    _cleanup_(buffer_done) Buffer json = {0};
    json_format(&json, object);
    arena->failed |= json.failed;
    return json.failed ? "" : arena_strndup(arena, buffer_text(&json) + 1, json.size - 2);
}

static void print_part(Cli *cli, const Plan *plan, const PlannedPart *planned, const Strings *decisions) {
    _cleanup_(arena_done) Arena arena = {0};
    const Needs *needs = &plan->needs[planned->part];
    Value *object = render_node(cli, plan, &arena, planned->part), *pages = value_set_list(object, "pages");
    FOREACH (page, &plan->tree.parts.items[planned->part].pages)
        value_append(pages, value_integer(&arena, *page));
    value_set_string(object, "product_type", needs->product_type);
    value_set_string(object, "side", needs->side);
    value_set_integer(object, "copies", needs->copies);
    value_set(object, "link", planned->link ? planned->link->value : NULL);
    printf("%s{%s, %s", planned == plan->parts.items ? "" : ",\n ", members_json(&arena, object),
           decisions->items[planned->answer]);
    if (planned->back_answer != planned->answer)
        printf(", \"back\": {%s}", decisions->items[planned->back_answer]);
    putchar('}');
    cli->arena.failed |= arena.failed;
}

void plan_print_json(Cli *cli, const Plan *plan) {
    Arena *arena = &cli->arena;
    Strings decisions = {0};
    Value *problems = value_list(arena);
    const char *separator = "";
    FOREACH (decision, &plan->answers)
        LIST_PUSH(arena, &decisions, members_json(arena, render_decision(arena, decision)));
    if (arena->failed)
        return;
    fputs("{\"parts\": [", stdout);
    for (size_t i = 0; i < plan->parts.count && decisions.items; i++)
        print_part(cli, plan, &plan->parts.items[i], &decisions);
    fputs("],\n\"containers\": [", stdout);
    for (uint32_t i = 0; i < plan->tree.parts.count; i++) {
        _cleanup_(arena_done) Arena scratch = {0};
        if (plan->tree.parts.items[i].pages.count > 0)
            continue;
        print_json_piece(separator, render_node(cli, plan, &scratch, i));
        separator = ",\n ";
    }
    problems_render(&plan->tree.document.problems, problems);
    print_json_piece("],\n\"problems\": ", problems);
    puts("}");
}

/* One line of the table: the parts that have the same decision and link. */
typedef struct Group {
    size_t decision, parts;
    const Match *link;
    Numbers pages;
    Strings types, sides;
    int64_t copies;
} Group;

typedef struct Grouping {
    Arena arena;
    LIST(Group) groups;
    Map by_key;
} Grouping;

static void add_to_group(const Plan *plan, Grouping *g, const PlannedPart *planned, size_t decision,
                         const char *side) {
    const Needs *needs = &plan->needs[planned->part];
    const Match *link = decision == planned->answer ? planned->link : NULL;
    size_t position = g->groups.count;
    char key[64];
    snprintf(key, sizeof key, "%zu %s", decision, link ? text_or(link->profile.id, "") : "");
    if (!map_find(&g->by_key, key, &position)) {
        LIST_PUSH(&g->arena, &g->groups, (Group){.decision = decision, .link = link});
        if (!map_add(&g->arena, &g->by_key, arena_strdup(&g->arena, key), position))
            return;
    }
    Group *group = &g->groups.items[position];
    group->parts++;
    if (__builtin_add_overflow(group->copies, needs->copies, &group->copies))
        group->copies = INT64_MAX;
    FOREACH (page, &plan->tree.parts.items[planned->part].pages)
        LIST_PUSH(&g->arena, &group->pages, *page);
    if (group->types.count < RUNS_SHOWN)
        strings_add(&g->arena, &group->types, text_or(needs->product_type, "-"));
    if (group->sides.count < RUNS_SHOWN)
        strings_add(&g->arena, &group->sides, text_or(side, "-"));
}

static const char *page_runs(Arena *arena, Numbers *pages) {
    Strings runs = {0};
    numbers_sort(pages);
    for (size_t first = 0, last; first < pages->count && runs.count <= RUNS_SHOWN; first = last + 1) {
        for (last = first; last + 1 < pages->count && pages->items[last + 1] <= pages->items[last] + 1;)
            last++;
        LIST_PUSH(arena, &runs,
                  runs.count == RUNS_SHOWN ? arena_printf(arena, "... (%zu pages)", pages->count)
                  : last > first ? arena_printf(arena, "%u-%u", pages->items[first], pages->items[last])
                                 : arena_printf(arena, "%u", pages->items[first]));
    }
    return strings_join(arena, &runs, ",");
}

static void add_row(const Plan *plan, Group *group, TextTable *table) {
    Arena *arena = &table->arena;
    const PartAnswer *decision = &plan->answers.items[group->decision];
    const Match *best = answer_best(&decision->answer);
    const char *profile = best ? best->profile.path : NULL;
    if (decision->answer.matches.count > 1)
        profile = arena_printf(arena, "%zu tie", decision->answer.matches.count);
    TABLE_ROW(table, page_runs(arena, &group->pages), arena_printf(arena, "%zu", group->parts),
              strings_join(arena, &group->types, ","), strings_join(arena, &group->sides, ","),
              arena_printf(arena, "%jd", (intmax_t)group->copies),
              decision->conditions.count > 0 ? pairs_text(arena, &decision->conditions) : NULL,
              answer_verdict_name(decision->answer.verdict), profile,
              group->link ? group->link->profile.path : NULL);
}

static void print_recipients(const Plan *plan) {
    FOREACH (part, &plan->tree.parts) {
        _cleanup_(arena_done) Arena arena = {0};
        FOREACH (property, &part->properties)
            if (property->personal)
                say(stdout, "%s: %s = %s", part_place(&plan->tree, &arena, part), property->key,
                    value_to_text(&arena, property->value));
    }
}

static void explain_gaps(Cli *cli, const Plan *plan, Arena *arena) {
    size_t explained = 0;
    FOREACH (decision, &plan->answers) {
        if (answer_best(&decision->answer) || explained++ >= RUNS_SHOWN)
            continue;
        if (decision->conditions.count == 0)
            say(stderr, "some parts have no conditions; give NAME=VALUE, or --rules for their metadata");
        else
            say(stderr, "for %s:%s%s", pairs_text(arena, &decision->conditions), decision->error ? " " : "",
                text_or(decision->error, ""));
        if (decision->conditions.count > 0 && !decision->error)
            print_reasons(stderr, &decision->answer, cli_program(cli));
    }
}

void plan_print_table(Cli *cli, const Plan *plan) {
    _cleanup_(table_done) TextTable table = {0};
    Grouping grouping = {0};
    Value *problems = value_list(&grouping.arena);
    FOREACH (planned, &plan->parts) {
        bool two_sides = planned->back_answer != planned->answer;
        add_to_group(plan, &grouping, planned, planned->answer,
                     two_sides ? "Front" : plan->needs[planned->part].side);
        if (two_sides)
            add_to_group(plan, &grouping, planned, planned->back_answer, "Back");
    }
    TABLE_ROW(&table, "PAGES", "PARTS", "TYPE", "SIDE", "COPIES", "CONDITIONS", "VERDICT", "PROFILE", "LINK");
    FOREACH (group, &grouping.groups)
        add_row(plan, group, &table);
    table_flush(&table, stdout);
    if (cli_has(cli, OPTION_RECIPIENTS))
        print_recipients(plan);
    explain_gaps(cli, plan, &grouping.arena);
    problems_render(&plan->tree.document.problems, problems);
    print_problems(stderr, "in the document, ", problems, /* all= */ false);
    cli->arena.failed |= grouping.arena.failed;
    arena_done(&grouping.arena);
}
