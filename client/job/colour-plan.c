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

const char *colour_plan_text(Arena *arena, const ColourPlan *plan) {
    if (plan->method == METHOD_STOCK)
        return arena_printf(arena, "%s; printing as without iccmatch", plan->reason.text);
    if (!plan->profile)
        return plan->reason.text;

    /* The spaces that a renderer only assumes are left out, since the document may not use them at all. */
    Strings sources = {0};
    FOREACH (conversion, &plan->conversions)
        if (plan->method == METHOD_ON_RASTER || conversion->link || conversion->source.stated)
            strings_add(arena, &sources, conversion_text(arena, conversion));

    return arena_printf(arena, "printing with %s%s, intent %s%s%s", plan->profile->path,
                        plan->neutral ? " in neutral grey" : "", intent_name(colour_plan_intent(plan)),
                        sources.count > 0 ? ", from " : "", strings_join(arena, &sources, " and "));
}

static void add_sources(const ColourPlan *plan, Value *list) {
    FOREACH (conversion, &plan->conversions) {
        Value *source = value_append_object(list);
        value_set_string(source, "name", conversion->source.name);
        value_set_string(source, "link", conversion->link ? conversion->link->path : NULL);
        value_set_boolean(source, "unchanged", conversion_keeps_values(conversion));
    }
}

const Value *colour_plan_to_value(Arena *arena, const ColourPlan *plan) {
    const char *profile = NULL;
    const char *intent = NULL;
    if (plan->profile) {
        profile = plan->profile->path;
        intent = intent_name(colour_plan_intent(plan));
    }

    /* Programs know only two actions, so holding has keys of its own. */
    Value *object = value_object(arena);
    value_set_string(object, "action", profile ? "convert" : "pass");
    value_set_string(object, "text", colour_plan_text(arena, plan));
    value_set_explanation(object, "reason", &plan->reason);
    value_set_boolean(object, "held", plan->action == PLAN_HOLD);
    value_set_explanation(object, "hold_reason", &plan->hold_reason);
    value_set_string(object, "paper", plan->paper);
    value_set_boolean(object, "paper_is_loaded", plan->paper_is_loaded);
    value_set_string(object, "profile", profile);
    value_set_string(object, "intent", intent);
    add_sources(plan, value_set_list(object, "sources"));
    value_set(object, "warnings", value_strings(arena, &plan->warnings));
    return object;
}
