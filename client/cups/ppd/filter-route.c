#include "client/cups/ppd/filter-route.h"

#include <fnmatch.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

/* cupsd has the same limit. */
#define STEPS_MAX 20

/* A depth-first search for the cheapest route. */
typedef struct RouteSearch {
    Arena *arena;
    const FilterRules *installed, *own;
    const char *destination;     /* NULL for any */
    FilterRule steps[STEPS_MAX]; /* the route that is being tried */
    FilterRoute best;
} RouteSearch;

bool type_is_raster(const char *type) {
    return text_in_list(type, TYPE_CUPS_RASTER " image/pwg-raster image/urf");
}

bool type_is_image(const char *type) {
    return startswith(type, "image/") && !type_is_raster(type) && !startswith(type, "image/vnd.cups");
}

bool type_is_added(const char *type) {
    return text_in_list(type, TYPE_OWN_PICTURE " " ADDED_IMAGE_TYPES);
}

const char *filter_path(Arena *arena, const char *program) {
    if (*program == '/')
        return program;

    return arena_printf(arena, "%s/filter/%s", text_or(getenv("CUPS_SERVERBIN"), CUPS_SERVERBIN), program);
}

/* Of two rules between the same types, only the cheaper is kept. */
static void add_rule_if_installed(Arena *arena, FilterRules *rules, FilterRule rule) {
    bool is_installed = streq(rule.program, "-") || access(filter_path(arena, rule.program), F_OK) == 0;
    if (!is_installed)
        return;

    if (streq(rule.source, "*/*"))
        rule.source = "application/octet-stream";

    FOREACH (known, rules)
        if (streq(known->source, rule.source) && streq(known->destination, rule.destination)) {
            if (rule.cost < known->cost)
                *known = rule;
            return;
        }
    LIST_PUSH(arena, rules, rule);
}

static void read_convs_file(Arena *arena, const char *path, FilterRules *rules) {
    LineReader lines = {0};
    if (encoding_read_file(arena, path, &lines.rest, &(Error){0}) < 0)
        return;

    for (const char *line = lines_next(arena, &lines); line; line = lines_next(arena, &lines)) {
        FilterRule rule;
        if (*line != '#' && filter_rule_parse(arena, line, &rule) && !rule.is_old_style)
            add_rule_if_installed(arena, rules, rule);
    }
}

static void read_convs_folder(Arena *arena, const char *folder, FilterRules *rules) {
    Strings paths = file_list(arena, folder, ".convs");
    FOREACH (path, &paths)
        read_convs_file(arena, *path, rules);
}

static int compare_destinations(const void *a, const void *b) {
    const FilterRule *first = a, *second = b;
    return strcmp(first->destination, second->destination);
}

FilterRules filter_rules_installed(Arena *arena) {
    const char *data_folder = text_or(getenv("CUPS_DATADIR"), CUPS_DATADIR);
    const char *server_root = text_or(getenv("CUPS_SERVERROOT"), CUPS_SERVERROOT);

    FilterRules rules = {0};
    read_convs_folder(arena, path_join(arena, data_folder, "mime"), &rules);
    read_convs_folder(arena, server_root, &rules);
    LIST_SORT(&rules, compare_destinations);
    return rules;
}

static bool rule_takes_type(const FilterRule *rule, const char *type) {
    return fnmatch(rule->source, type, FNM_CASEFOLD) == 0;
}

/* The step names the type itself, where the rule may have a pattern. */
static void set_step(RouteSearch *search, size_t depth, const FilterRule *rule, const char *type) {
    search->steps[depth] = *rule;
    search->steps[depth].source = type;
}

/* Ends the route with each of the PPD's rules of one style, and keeps it if that is the cheapest so far. */
static void try_own_rules(RouteSearch *search, const char *type, size_t depth, uint64_t cost, bool old_style) {
    FOREACH (rule, search->own) {
        if (rule->is_old_style != old_style || !rule_takes_type(rule, type))
            continue;

        bool is_cheaper = cost + rule->cost < search->best.cost;
        bool has_destination = !search->destination || strcaseeq(search->destination, rule->destination);
        if (!is_cheaper || !has_destination)
            continue;

        set_step(search, depth, rule, type);
        search->best = (FilterRoute){.cost = cost + rule->cost};
        for (size_t i = 0; i <= depth; i++)
            LIST_PUSH(search->arena, &search->best.steps, search->steps[i]);
    }
}

static bool has_passed_through(const RouteSearch *search, size_t depth, const char *type) {
    for (size_t i = 0; i < depth; i++)
        if (strcaseeq(search->steps[i].source, type))
            return true;
    return false;
}

/* Tries every way to go on from `depth` steps that have cost this much and lead to this type. Of equally cheap
 * routes the first wins, and cupsd tries them in this order. */
static void extend_route(RouteSearch *search, const char *type, size_t depth, uint64_t cost) {
    try_own_rules(search, type, depth, cost, /* old_style= */ true);

    FOREACH (rule, search->installed) {
        bool could_win = depth + 1 < STEPS_MAX && cost + rule->cost < search->best.cost;
        if (!could_win || !rule_takes_type(rule, type) || has_passed_through(search, depth, rule->destination))
            continue;

        set_step(search, depth, rule, type);
        extend_route(search, rule->destination, depth + 1, cost + rule->cost);
    }

    try_own_rules(search, type, depth, cost, /* old_style= */ false);
}

FilterRoute route_find(Arena *arena, const FilterRules *installed, const FilterRules *own, const char *type,
                       const char *destination) {
    RouteSearch search = {
        .arena = arena,
        .installed = installed,
        .own = own,
        .destination = destination,
        .best.cost = UINT64_MAX,
    };
    extend_route(&search, type, /* depth= */ 0, /* cost= */ 0);
    return search.best;
}

const FilterRule *route_renderer(const FilterRoute *route) {
    for (size_t i = 0; i + 1 < route->steps.count; i++) {
        const FilterRule *step = &route->steps.items[i];
        if (type_is_raster(step->destination) && !type_is_raster(step->source))
            return step;
    }
    return NULL;
}
