#include "client/cups/filter/stock-chain.h"

#include "base/text.h"
#include "client/cups/ppd/hook.h"

static const char *input_type(Arena *arena, const FilterRules *installed, Span ppd, Span start) {
    const char *original = text_or(getenv("CONTENT_TYPE"), TYPE_CUPS_PDF);
    FilterRules own = ppd_filters(arena, ppd);
    FilterRoute route = route_find(arena, installed, &own, original, NULL);
    /* The universal filter goes by the PPD and not by cupsd's plan. With the first release's lines it may
     * deliver raster, and it hands its own PDF on untouched. */
    if (span_matches(start, 0, "RaS", 3) || span_matches(start, 1, "SaR", 3))
        return span_matches(start, 4, "PwgRaster", 9) ? "image/pwg-raster" : TYPE_CUPS_RASTER;
    if (span_matches(start, 0, "UNIRAST", 7))
        return "image/urf";
    if (route.steps.count == 0 || streq(original, TYPE_CUPS_PDF))
        return original;
    return route.steps.items[route.steps.count - 1].source;
}

static void add_program(Arena *arena, const FilterRule *step, const FilterRules *prefilters,
                        Strings *programs) {
    if (streq(step->program, "-"))
        return;
    FOREACH (prefilter, prefilters)
        if (strcaseeq(prefilter->source, step->source) && !streq(prefilter->program, "-"))
            LIST_PUSH(arena, programs, prefilter->program);
    LIST_PUSH(arena, programs, step->program);
}

int stock_chain_find(Arena *arena, Span ppd, Span stock, Span start, StockChain *ret, Error *err) {
    FilterRules installed = filter_rules_installed(arena), own = ppd_filters(arena, stock),
                prefilters = ppd_prefilters(arena, stock);
    StockChain chain = {.type = input_type(arena, &installed, ppd, start)};
    FilterRoute route = route_find(arena, &installed, &own, chain.type, getenv("FINAL_CONTENT_TYPE"));
    if (route.steps.count == 0)
        route = route_find(arena, &installed, &own, chain.type, NULL);
    if (route.steps.count == 0)
        return error_set(err, -ENOTSUP, "CUPS has no filters that print %s on this queue", chain.type);
    const FilterRule *renderer = route_renderer(&route);
    FOREACH (step, &route.steps)
        /* cupsd has run the pre-filter for our own input. */
        add_program(arena, step, step == route.steps.items ? &(FilterRules){0} : &prefilters,
                    renderer && step <= renderer ? &chain.front : &chain.back);
    FOREACH (line, &own)
        chain.own_raster |= type_is_raster(line->source) && strcaseeq(line->source, getenv("CONTENT_TYPE"));
    chain.image = type_is_image(chain.type);
    chain.universal = renderer && streq(renderer->program, UNIVERSAL_FILTER);
    chain.by_ghostscript = renderer && streq(renderer->program, "gstoraster");
    *ret = chain;
    return arena_check(arena, err);
}
