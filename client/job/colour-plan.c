#include "client/job/colour-plan.h"

#include "base/text.h"

static const char *conversion_text(Arena *arena, const SourceConversion *conversion) {
    const char *name = text_excerpt(arena, text_trim(arena, conversion->source.name));

    if (conversion->link)
        return arena_printf(arena, "%s through the device link %s", name, conversion->link->path);
    if (conversion->in_printer_space)
        return arena_printf(arena, "%s unchanged", name);
    return name;
}

/* Returns a text such as "pages 1-3, 7". */
static const char *pages_text(Arena *arena, const PageNumbers *pages) {
    Strings ranges = {0};
    for (size_t position = 0; position < pages->count;)
        LIST_PUSH(arena, &ranges, numbers_next_range(arena, pages, &position));

    return arena_printf(arena, "%s %s", pages->count == 1 ? "page" : "pages",
                        text_excerpt(arena, strings_join(arena, &ranges, ", ")));
}

/* Returns "" if there is nothing to say. */
static const char *sources_text(Arena *arena, PagePlan *set) {
    if (set->for_press)
        return arena_printf(arena, "as on the press %s", conversion_text(arena, &set->whole));

    /* The spaces that a renderer only assumes are left out, since the document may not use them at all. */
    Strings sources = {0};
    SourceConversions conversions = page_plan_conversions(set);
    FOREACH (conversion, &conversions)
        if (set->route != ROUTE_BY_OBJECT || conversion->link || conversion->source.stated)
            strings_add(arena, &sources, conversion_text(arena, conversion));

    if (set->in_inks)
        LIST_PUSH(arena, &sources, "untagged CMYK unchanged, since inks overprint or blend");
    return sources.count > 0 ? arena_printf(arena, "from %s", strings_join(arena, &sources, " and ")) : "";
}

const char *colour_plan_text(Arena *arena, const ColourPlan *plan) {
    if (plan->method == METHOD_STOCK)
        return arena_printf(arena, "%s; printing as without iccmatch", plan->reason.text);
    if (!plan->profile)
        return plan->reason.text;

    bool is_neutral = plan->sets.count > 0 && plan->sets.items[0].neutral;
    const char *text =
        arena_printf(arena, "printing with %s%s, intent %s", plan->profile->path,
                     is_neutral ? " in neutral grey" : "", intent_name(colour_plan_intent(plan)));

    FOREACH (set, &plan->sets) {
        const char *sources = sources_text(arena, set);
        if (*sources && set->pages.count > 0)
            text = arena_printf(arena, "%s; %s %s", text, pages_text(arena, &set->pages), sources);
        else if (*sources)
            text = arena_printf(arena, "%s, %s", text, sources);
    }
    return text;
}

static void add_sources(Arena *arena, PagePlan *set, Value *list) {
    SourceConversions conversions = page_plan_conversions(set);
    FOREACH (conversion, &conversions) {
        Value *source = value_append_object(list);
        value_set_string(source, "name", conversion->source.name);
        value_set_string(source, "link", conversion->link ? conversion->link->path : NULL);
        value_set_boolean(source, "unchanged", conversion_keeps_values(conversion));
        value_set_boolean(source, "is_press", set->for_press);

        Value *pages = value_set_list(source, "pages");
        FOREACH (page, &set->pages)
            value_append(pages, value_integer(arena, *page));
    }
}

const Value *colour_plan_to_value(Arena *arena, const ColourPlan *plan) {
    const char *profile = NULL;
    const char *intent = NULL;
    if (plan->profile) {
        profile = plan->profile->path;
        intent = intent_name(colour_plan_intent(plan));
    }

    /* Programs know only two actions, so holding and refusing have keys of its own. */
    Value *object = value_object(arena);
    value_set_string(object, "action", profile ? "convert" : "pass");
    value_set_string(object, "text", colour_plan_text(arena, plan));
    value_set_explanation(object, "reason", &plan->reason);
    value_set_boolean(object, "held", plan->action == PLAN_HOLD);
    value_set_explanation(object, "hold_reason", &plan->hold_reason);
    value_set_boolean(object, "refused", plan->action == PLAN_REFUSE);
    value_set_string(object, "paper", plan->paper);
    value_set_boolean(object, "paper_is_loaded", plan->paper_is_loaded);
    value_set_string(object, "profile", profile);
    value_set_string(object, "intent", intent);

    Value *sources = value_set_list(object, "sources");
    FOREACH (set, &plan->sets)
        add_sources(arena, set, sources);
    value_set(object, "warnings", value_strings(arena, &plan->warnings));
    return object;
}
