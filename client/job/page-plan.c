#include "client/job/page-plan.h"

#include "icc/space.h"

/* One set of pages that is being planned. */
typedef struct PagePlanner {
    Arena *arena;
    const PlanInput *input;
    const JobOutput *output;
    const PageSet *set;
    ColourPlan *plan;
    PagePlan result;
} PagePlanner;

static bool is_in_printer_space(const JobSource *source, const LoadedProfile *printer) {
    if (!source->stated)
        return false;
    return icc_id_equal(source->id, printer->id) ||
           icc_profiles_have_same_space(source->profile, &printer->profile);
}

static const LoadedProfile *link_from(const LookupResult *lookup, const JobSource *source) {
    if (lookup->named_link)
        return model_of_profile(&lookup->named_link->profile) == source->model ? lookup->named_link : NULL;

    FOREACH (found, &lookup->links)
        if (source->profile && icc_id_equal(found->source, source->id))
            return found->link;
    return NULL;
}

static SourceConversion conversion_of(const PagePlanner *planner, const JobSource *source) {
    return (SourceConversion){
        .source = *source,
        .link = link_from(&planner->input->lookup, source),
        .in_printer_space = is_in_printer_space(source, planner->plan->profile),
    };
}

static void warn(const PagePlanner *planner, const char *warning) {
    strings_add(planner->arena, &planner->plan->warnings, warning);
}

static bool uses_link(const SourceConversion *conversion, const LoadedProfile *link) {
    return conversion->link && link && icc_id_equal(conversion->link->id, link->id);
}

/* Returns whether every colour of these models is known to go through the link. */
static bool link_covers(const PagePlanner *planner, const LoadedProfile *link, unsigned models) {
    if (!planner->set->covers_all_colours)
        return false;

    FOREACH (conversion, &planner->result.objects)
        if ((conversion->source.model & models) && !uses_link(conversion, link))
            return false;
    return true;
}

/* Returns why the renderer cannot apply this source's link, or NULL. */
static const char *obstacle_to_link(const PagePlanner *planner, const SourceConversion *conversion) {
    const RendererAbilities *renderer = &planner->output->renderer;

    if (!planner->set->all_occur)
        return "not all of the document can be read";
    if (planner->set->blends_in_own_space && !renderer->links_blended_colours)
        return "the document mixes colour spaces and blends them in one of its own";

    bool can_single_out = conversion->source.untagged || renderer->links_one_tagged_space;
    if (!can_single_out && !link_covers(planner, conversion->link, conversion->source.model))
        return "its source is one of several tagged spaces in the document";
    return NULL;
}

static void convert_by_object(PagePlanner *planner) {
    planner->result.route = ROUTE_BY_OBJECT;

    FOREACH (conversion, &planner->result.objects) {
        const char *obstacle = conversion->link ? obstacle_to_link(planner, conversion) : NULL;
        if (!obstacle)
            continue;

        warn(planner, arena_printf(planner->arena, "not using the device link %s: %s", conversion->link->path,
                                   obstacle));
        conversion->link = NULL;
    }
}

/* All that the renderer then needs to know of the objects is what their untagged values mean. */
static void compose_in(PagePlanner *planner, SourceConversion whole) {
    PagePlan *result = &planner->result;
    result->route = ROUTE_COMPOSED;
    result->whole = whole;

    SourceConversions untagged = {0};
    FOREACH (conversion, &result->objects)
        if (conversion->source.untagged && conversion->source.model != whole.source.model)
            LIST_PUSH(planner->arena, &untagged, (SourceConversion){.source = conversion->source});
    result->objects = untagged;
}

/* CMYK that nothing describes is taken for the printer's own, or else as CUPS turns it into RGB or grey. */
static void plan_picture(PagePlanner *planner) {
    PagePlan *result = &planner->result;
    result->route = ROUTE_OWN_VALUES;
    result->whole = conversion_of(planner, planner->set->sources.items);
    result->objects = (SourceConversions){0};
    result->keeps_black = false;
    if (result->whole.source.profile || result->whole.link)
        return;

    if (planner->output->model == MODEL_CMYK)
        result->whole.in_printer_space = true;
    else
        result->whole.source = job_source_assumed(planner->arena, planner->output->model);
}

/* A picture that is not in the press's inks is separated for it first, unless the printer is that press. */
static void plan_picture_for_press(PagePlanner *planner) {
    PagePlan *result = &planner->result;
    JobSource picture = planner->set->sources.items[0];
    SourceConversion press = conversion_of(planner, &planner->set->space);
    bool has_its_inks = !picture.profile || icc_id_equal(picture.id, press.source.id);

    plan_picture(planner);
    if (!has_its_inks && conversion_keeps_values(&press))
        return;

    result->for_press = true;
    result->whole = press;
    if (!has_its_inks)
        result->separated = picture;
}

/* A page is composed in sRGB first, whereas a picture keeps its own space unless nothing describes that. No
 * link is made for this. */
static void plan_neutral(PagePlanner *planner) {
    PagePlan *result = &planner->result;
    if (planner->input->sources.is_picture)
        plan_picture(planner);
    else
        compose_in(planner, (SourceConversion){.source = job_source_assumed(planner->arena, MODEL_RGB)});

    result->whole = (SourceConversion){.source = result->whole.source};
    result->neutral = true;
}

/* If the printer is that very press, the plates are printed as they are. */
static void plan_for_press(PagePlanner *planner) {
    PagePlan *result = &planner->result;
    SourceConversion press = conversion_of(planner, &planner->set->space);

    if (!conversion_keeps_values(&press) && !planner->output->renderer.converts_raster) {
        warn(planner, "for planar raster, no press is simulated, and objects are converted before they "
                      "overprint or blend");
        convert_by_object(planner);
        return;
    }

    result->for_press = true;
    result->in_inks = true;
    if (conversion_keeps_values(&press)) {
        result->whole = press;
        FOREACH (conversion, &result->objects)
            conversion->link = NULL;
    } else {
        compose_in(planner, press);
    }

    /* A proof shows the press's own black. */
    if (planner->plan->intent == INTENT_AS_ABSOLUTE)
        result->keeps_black = false;
}

/* A renderer may convert an isolated page as one picture, always by relative-bpc, through no link, and with no
 * regard for black. Where that matters, the page is composed in its group's space instead. */
static void plan_group(PagePlanner *planner) {
    const JobOutput *output = planner->output;
    SourceConversion group = conversion_of(planner, &planner->set->space);

    bool has_other_intent = colour_plan_intent(planner->plan) != INTENT_AS_RELATIVE_BPC;
    bool has_black_to_keep = planner->result.keeps_black && output->model != MODEL_GREY;
    bool needs_composing =
        !output->renderer.honours_intent_in_group && (has_other_intent || has_black_to_keep || group.link);
    if (needs_composing && group.source.profile && output->renderer.converts_raster) {
        compose_in(planner, group);
        return;
    }

    if (needs_composing && has_other_intent)
        warn(planner, "pages with an isolated transparency group are converted by relative-bpc");
    convert_by_object(planner);
}

static bool is_wholly_in_one_link(const PagePlanner *planner) {
    const SourceConversions *objects = &planner->result.objects;
    return objects->count > 0 && planner->output->renderer.converts_raster &&
           link_covers(planner, objects->items[0].link, MODEL_GREY | MODEL_RGB | MODEL_CMYK);
}

/* Tagged colours must be brought to the link's source, whose profile they may have only a copy of. */
static void plan_for_one_link(PagePlanner *planner) {
    PagePlan *result = &planner->result;
    SourceConversion whole = result->objects.items[0];

    bool has_tagged = false;
    FOREACH (conversion, &result->objects) {
        has_tagged |= !conversion->source.untagged;
        if (!whole.source.profile)
            whole = *conversion;
    }

    compose_in(planner, whole);
    if (!has_tagged)
        result->route = ROUTE_OWN_VALUES;
}

static void choose_route(PagePlanner *planner) {
    Composition composition = planner->set->composition;
    bool is_picture = planner->input->sources.is_picture;

    if (planner->input->job->grey == GREY_BY_PROFILE && planner->output->renderer.converts_raster) {
        plan_neutral(planner);
    } else if (is_picture && composition == COMPOSED_FOR_PRESS) {
        plan_picture_for_press(planner);
    } else if (is_picture) {
        plan_picture(planner);
    } else if (composition == COMPOSED_FOR_PRESS) {
        plan_for_press(planner);
    } else if (is_wholly_in_one_link(planner)) {
        plan_for_one_link(planner);
    } else if (composition == COMPOSED_IN_GROUP) {
        plan_group(planner);
    } else {
        convert_by_object(planner);
        planner->result.in_inks = composition == COMPOSED_IN_OWN_INKS;
    }
}

void plan_add_page_set(Arena *arena, const PlanInput *input, const PageSet *set, ColourPlan *plan) {
    PagePlanner planner = {
        .arena = arena,
        .input = input,
        .output = &input->job->output,
        .set = set,
        .plan = plan,
        .result = {.pages = set->pages, .keeps_black = input->lookup.press.black != BLACK_CONVERT},
    };
    FOREACH (source, &set->sources)
        LIST_PUSH(arena, &planner.result.objects, conversion_of(&planner, source));
    if (input->sources.is_picture && !set->sources.items)
        return;

    choose_route(&planner);
    LIST_PUSH(arena, &plan->sets, planner.result);
}
