#include "client/cups/ppd/filter-route.h"

#include <fnmatch.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"

/* As in cupsd. */
#define STEPS_MAX 20

typedef struct Search {
    Arena *arena;
    const FilterRules *installed, *own;
    const char *destination;
    FilterRule way[STEPS_MAX];
    FilterRoute best;
} Search;

bool type_is_raster(const char *type) {
    return text_in_list(type, TYPE_CUPS_RASTER " image/pwg-raster image/urf");
}

bool type_is_image(const char *type) {
    return startswith(type, "image/") && !type_is_raster(type) && !startswith(type, "image/vnd.cups");
}

const char *filter_path(Arena *arena, const char *program) {
    return *program == '/' ? program
                           : arena_printf(arena, "%s/filter/%s",
                                          text_or(getenv("CUPS_SERVERBIN"), CUPS_SERVERBIN), program);
}

static void add_conversion(Arena *arena, FilterRules *list, FilterRule added) {
    if (!streq(added.program, "-") && access(filter_path(arena, added.program), F_OK) < 0)
        return;
    if (streq(added.source, "*/*"))
        added.source = "application/octet-stream";
    FOREACH (known, list)
        if (streq(known->source, added.source) && streq(known->destination, added.destination)) {
            *known = added.cost < known->cost ? added : *known;
            return;
        }
    LIST_PUSH(arena, list, added);
}

static int compare_destinations(const void *first, const void *second) {
    const FilterRule *a = first, *b = second;
    return strcmp(a->destination, b->destination);
}

FilterRules filter_rules_installed(Arena *arena) {
    const char *const folders[] = {path_join(arena, text_or(getenv("CUPS_DATADIR"), CUPS_DATADIR), "mime"),
                                   text_or(getenv("CUPS_SERVERROOT"), CUPS_SERVERROOT)};
    FilterRules list = {0};
    for (size_t i = 0; i < ELEMENTSOF(folders); i++) {
        Strings files = file_list(arena, folders[i], ".convs");
        FOREACH (file, &files) {
            Lines lines = {0};
            FilterRule found;
            if (encoding_read_file(arena, *file, &lines.rest, &(Error){0}) < 0)
                continue;
            for (const char *line; (line = lines_next(arena, &lines));)
                if (*line != '#' && filter_rule_parse(arena, line, &found) && !found.first_kind)
                    add_conversion(arena, &list, found);
        }
    }
    LIST_SORT(&list, compare_destinations);
    return list;
}

static bool takes(const FilterRule *conversion, const char *type) {
    return fnmatch(conversion->source, type, FNM_CASEFOLD) == 0;
}

static void finish(Search *s, const char *type, size_t depth, uint64_t cost, bool first_kind) {
    FOREACH (last, s->own) {
        if (last->first_kind != first_kind || !takes(last, type) || cost + last->cost >= s->best.cost ||
            (s->destination && !strcaseeq(s->destination, last->destination)))
            continue;
        s->way[depth] = *last;
        s->way[depth].source = type;
        s->best = (FilterRoute){.cost = cost + last->cost};
        for (size_t i = 0; i <= depth; i++)
            LIST_PUSH(s->arena, &s->best.steps, s->way[i]);
    }
}

/* Of equally cheap ways the first wins, and cupsd tries them in this order. */
static void explore(Search *s, const char *type, size_t depth, uint64_t cost) {
    finish(s, type, depth, cost, /* first_kind= */ true);
    FOREACH (next, s->installed) {
        bool open = depth + 1 < STEPS_MAX && cost + next->cost < s->best.cost && takes(next, type);
        for (size_t i = 0; open && i < depth; i++)
            open = !strcaseeq(s->way[i].source, next->destination);
        if (!open)
            continue;
        s->way[depth] = *next;
        s->way[depth].source = type;
        explore(s, next->destination, depth + 1, cost + next->cost);
    }
    finish(s, type, depth, cost, /* first_kind= */ false);
}

FilterRoute route_find(Arena *arena, const FilterRules *installed, const FilterRules *own, const char *type,
                       const char *destination) {
    Search s = {arena, installed, own, destination, .best.cost = UINT64_MAX};
    explore(&s, type, 0, 0);
    return s.best;
}

const FilterRule *route_renderer(const FilterRoute *route) {
    for (size_t i = 0; i + 1 < route->steps.count; i++) {
        const FilterRule *step = &route->steps.items[i];
        if (type_is_raster(step->destination) && !type_is_raster(step->source))
            return step;
    }
    return NULL;
}
