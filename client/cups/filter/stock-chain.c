#include "client/cups/filter/stock-chain.h"

#include "base/text.h"
#include "client/render/raster.h"

/* cupsd tells a filter only the type of the job's file, which earlier filters may have converted. */
static const char *input_type(Arena *arena, const FilterRules *installed, Span ppd, Span start) {
    /* The universal filter goes by the PPD and not by cupsd's plan. With the first release's lines it may
     * deliver raster, and it hands its own PDF on untouched. */
    const char *raster_type = raster_mime_type(start);
    if (raster_type)
        return raster_type;

    const char *original = text_or(getenv("CONTENT_TYPE"), TYPE_CUPS_PDF);
    FilterRules own = ppd_filters(arena, ppd);
    FilterRoute route = route_find(arena, installed, &own, original, NULL);
    if (route.steps.count == 0 || streq(original, TYPE_CUPS_PDF))
        return original;

    return route.steps.items[route.steps.count - 1].source;
}

static bool runs_program(const FilterRule *rule) {
    return !streq(rule->program, "-");
}

static void add_prefilters(Arena *arena, const FilterRules *prefilters, const char *type, Strings *programs) {
    FOREACH (prefilter, prefilters)
        if (strcaseeq(prefilter->source, type) && runs_program(prefilter))
            LIST_PUSH(arena, programs, prefilter->program);
}

static void list_programs(Arena *arena, Span stock_ppd, const FilterRoute *route, StockChain *chain) {
    FilterRules prefilters = ppd_prefilters(arena, stock_ppd);
    const FilterRule *renderer = route_renderer(route);

    FOREACH (step, &route->steps) {
        if (!runs_program(step))
            continue;

        /* cupsd has already run the pre-filter for our own input. */
        Strings *programs = renderer && step <= renderer ? &chain->to_raster : &chain->to_printer;
        if (step != route->steps.items)
            add_prefilters(arena, &prefilters, step->source, programs);
        LIST_PUSH(arena, programs, step->program);
    }

    chain->by_universal = renderer && streq(renderer->program, UNIVERSAL_FILTER);
    chain->by_ghostscript = renderer && streq(renderer->program, "gstoraster");
}

int stock_chain_find(Arena *arena, Span ppd, Span stock_ppd, Span start, StockReading reading, StockChain *ret,
                     Error *err) {
    FilterRules installed = filter_rules_installed(arena);
    FilterRules own = ppd_filters(arena, stock_ppd);
    const char *type = input_type(arena, &installed, ppd, start);

    bool needs_stand_in = type_is_added(type) || (type_is_image(type) && reading == STOCK_CANNOT_READ);
    if (needs_stand_in)
        type = TYPE_PNG;

    /* The backend has been told which type comes, so a route to that one is preferred. */
    FilterRoute route = route_find(arena, &installed, &own, type, getenv("FINAL_CONTENT_TYPE"));
    if (route.steps.count == 0)
        route = route_find(arena, &installed, &own, type, NULL);
    if (route.steps.count == 0)
        return error_set(err, -ENOTSUP, "CUPS has no filters that print %s on this queue", type);

    *ret = (StockChain){.type = type, .is_picture = type_is_image(type), .needs_stand_in = needs_stand_in};
    list_programs(arena, stock_ppd, &route, ret);
    return arena_check(arena, err);
}
