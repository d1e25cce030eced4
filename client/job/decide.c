#include "client/job/decide.h"

#include "base/text.h"
#include "icc/space.h"

const Explanation *decide_hold(const JobCircumstances *circumstances, const Explanation *doubt) {
    if (!circumstances->strict)
        return NULL;
    return circumstances->paper_conflict.code ? &circumstances->paper_conflict : doubt;
}

static ColourPlan with_action(ColourPlan plan, const JobCircumstances *circumstances) {
    const Explanation *hold_reason = decide_hold(circumstances, plan.in_doubt ? &plan.reason : NULL);

    if (hold_reason) {
        plan.action = PLAN_HOLD;
        plan.hold_reason = *hold_reason;
    } else {
        plan.action = plan.profile ? PLAN_CONVERT : PLAN_PASS;
    }
    return plan;
}

static ColourPlan finish_plan(ColourPlan plan, const PlanInput *input) {
    plan.paper = pairs_find(&input->job->typed, "paper");
    plan.found_paper = plan.profile && !input->job->named_profile ? input->lookup.paper : NULL;
    plan.paper_is_loaded = input->job->paper_is_loaded;
    return with_action(plan, &input->circumstances);
}

/* The job is meant to print as without iccmatch. */
static ColourPlan stock_plan(Explanation reason) {
    return (ColourPlan){.method = METHOD_STOCK, .reason = reason};
}

/* The job should have had a profile, but prints as without iccmatch. */
static ColourPlan doubtful_plan(Explanation reason) {
    return (ColourPlan){.method = METHOD_STOCK, .reason = reason, .in_doubt = true};
}

bool decide_may_convert(const JobCircumstances *circumstances) {
    return !circumstances->inhibited && !circumstances->own_raster && !circumstances->converted;
}

ColourPlan decide_after_failure(const JobCircumstances *circumstances, Explanation cause) {
    return with_action(doubtful_plan(cause), circumstances);
}

/* A driver's usual correction may be part of what the profile describes. A second profile hardly ever is. */
static void set_driver_for_converted_colours(const PlanInput *input, ColourPlan *plan) {
    Correction correction = input->job->correction;
    if (correction == CORRECTION_UNSET)
        correction = input->lookup.correction;

    plan->uncorrected = correction == CORRECTION_OFF;
    plan->driver_profile_off = correction != CORRECTION_ON;
}

/* Returns true, with the plan, for a job whose colours somebody else has managed. */
static bool plan_unmanaged(Arena *arena, const PlanInput *input, ColourPlan *ret) {
    *ret = (ColourPlan){.method = METHOD_UNMANAGED};

    if (input->job->management == MANAGEMENT_NONE) {
        ret->reason = EXPLAIN(arena, "no-profile-wanted", "the job asks for no profile");
        ret->uncorrected = input->job->correction == CORRECTION_OFF;
        ret->driver_profile_off = ret->uncorrected;
        return true;
    }

    if (input->circumstances.converted) {
        ret->reason = EXPLAIN(arena, "converted-by-sender", "the machine that sent the job has converted it");
        set_driver_for_converted_colours(input, ret);
        return true;
    }
    return false;
}

/* Returns true, with the plan, for a job that prints as without iccmatch whichever profiles are installed. */
static bool plan_stock(Arena *arena, const PlanInput *input, ColourPlan *ret) {
    const Job *job = input->job;

    if (input->circumstances.inhibited)
        *ret = stock_plan(
            EXPLAIN(arena, "colord-inhibited", "a profiling program has inhibited the queue in colord"));
    else if (input->circumstances.own_raster)
        *ret = stock_plan(EXPLAIN(arena, "own-raster", "the job is the printer's own raster"));
    else if (input->circumstances.switched_off)
        *ret = doubtful_plan(EXPLAIN(arena, "colord-switched-off",
                                     "the printer is switched off in the desktop's colour settings (colord)"));
    else if (job->fault.code)
        *ret = doubtful_plan(job->fault);
    else if (job->grey == GREY_BY_DRIVER && job->monochrome && !job->named_profile)
        *ret = stock_plan(
            EXPLAIN(arena, "monochrome", "the job is monochrome, and its paper has no grey profile"));
    else if (input->from_old_darktable && job->management == MANAGEMENT_DISCLAIMED)
        *ret = doubtful_plan(
            EXPLAIN(arena, "conversion-unknown",
                    "this version of darktable does not say whether it has converted; if it leaves "
                    "that to the driver, set the option iccmatch-profile=auto"));
    else if (job->output.model == MODEL_UNKNOWN)
        *ret = doubtful_plan(EXPLAIN(arena, "raster-not-describable",
                                     "no profile can describe raster colour space {space}",
                                     arena_printf(arena, "%u", job->output.space_number)));
    else
        return false;
    return true;
}

bool decide_without_profile(Arena *arena, const PlanInput *input, ColourPlan *ret) {
    ColourPlan plan;
    if (!plan_unmanaged(arena, input, &plan) && !plan_stock(arena, input, &plan))
        return false;

    *ret = finish_plan(plan, input);
    return true;
}

static bool is_in_printer_space(const JobSource *source, const LoadedProfile *printer) {
    if (!source->stated)
        return false;
    if (icc_id_equal(source->id, printer->id))
        return true;
    if (source->profile->colorspace != printer->profile.colorspace)
        return false;

    IccSpaceSignature source_space;
    IccSpaceSignature printer_space;
    return icc_space_signature(source->profile, &source_space, &(Error){0}) >= 0 &&
           icc_space_signature(&printer->profile, &printer_space, &(Error){0}) >= 0 &&
           icc_same_space(&source_space, &printer_space);
}

static bool uses_link(const SourceConversion *conversion, const LoadedProfile *link) {
    return conversion->link && link && icc_id_equal(conversion->link->id, link->id);
}

static bool one_link_covers_all(const ColourPlan *plan, const JobSources *sources) {
    if (!sources->covers_all_colours || plan->conversions.count == 0)
        return false;

    FOREACH (conversion, &plan->conversions)
        if (!uses_link(conversion, plan->conversions.items[0].link))
            return false;
    return true;
}

/* Returns whether every colour of the source's model is known to go through the same link. */
static bool link_covers_model(const ColourPlan *plan, const JobSources *sources, const SourceConversion *one) {
    if (!sources->covers_all_colours)
        return false;

    FOREACH (other, &plan->conversions)
        if (other->source.model == one->source.model && !uses_link(other, one->link))
            return false;
    return true;
}

/* Returns why the renderer cannot apply this source's link, or NULL. */
static const char *obstacle_to_link(const PlanInput *input, const ColourPlan *plan,
                                    const SourceConversion *conversion) {
    const JobSources *sources = &input->sources;
    const RendererAbilities *renderer = &input->job->output.renderer;

    if (!sources->all_occur)
        return "not all of the document can be read";
    if (sources->blends_in_own_space && !renderer->links_blended_colours)
        return "the document mixes colour spaces and blends them in one of its own";

    bool can_single_out = conversion->source.untagged || renderer->links_one_tagged_space;
    if (!can_single_out && !link_covers_model(plan, sources, conversion))
        return "its source is one of several tagged spaces in the document";
    return NULL;
}

static void drop_impossible_links(Arena *arena, const PlanInput *input, ColourPlan *plan) {
    FOREACH (conversion, &plan->conversions) {
        if (!conversion->link)
            continue;

        const char *obstacle = obstacle_to_link(input, plan, conversion);
        if (!obstacle)
            continue;

        strings_add(arena, &plan->warnings,
                    arena_printf(arena, "not using the device link %s: %s", conversion->link->path, obstacle));
        conversion->link = NULL;
    }
}

/* A renderer may convert an isolated page as one picture, always by relative-bpc and with no regard for black.
 * Where that matters, the page is composed in its blending space instead, and the pixels are converted. */
static void handle_isolated_pages(Arena *arena, const PlanInput *input, ColourPlan *plan) {
    const JobOutput *output = &input->job->output;
    const JobSource *blending_space = &input->sources.blending_space;
    if (!input->sources.has_isolated_pages || output->renderer.honours_intent_in_group)
        return;

    bool has_black_to_keep = blending_space->model == MODEL_CMYK && output->model == MODEL_CMYK;
    bool has_other_intent = colour_plan_intent(plan) != INTENT_AS_RELATIVE_BPC;
    if (!has_black_to_keep && !has_other_intent)
        return;

    bool can_compose = output->renderer.converts_raster && (blending_space->profile || has_black_to_keep);
    if (!can_compose) {
        LIST_PUSH(arena, &plan->warnings,
                  "pages with an isolated transparency group are converted by relative-bpc");
        return;
    }

    SourceConversion whole_page = {
        .source = *blending_space,
        .in_printer_space = !blending_space->profile || is_in_printer_space(blending_space, plan->profile),
    };
    plan->method = METHOD_ON_RASTER;
    plan->composed = true;
    plan->conversions.count = 0;
    LIST_PUSH(arena, &plan->conversions, whole_page);
}

static void list_conversions(Arena *arena, const PlanInput *input, ColourPlan *plan) {
    for (size_t i = 0; i < input->sources.list.count; i++) {
        const JobSource *source = &input->sources.list.items[i];

        SourceConversion conversion = {
            .source = *source,
            .link = i < input->lookup.links.count ? input->lookup.links.items[i] : NULL,
            .in_printer_space = is_in_printer_space(source, plan->profile),
        };
        LIST_PUSH(arena, &plan->conversions, conversion);
    }
}

/* CMYK that nothing describes is taken for the printer's own, or else as CUPS turns it into RGB or grey. */
static void settle_untagged_cmyk(Arena *arena, ColourModel output_model, SourceConversion *conversion) {
    if (conversion->source.profile)
        return;

    if (output_model == MODEL_CMYK)
        conversion->in_printer_space = true;
    else
        conversion->source = job_source_assumed(arena, output_model);
}

/* A page is composed in sRGB first, whereas a picture keeps its own space unless nothing describes that. No
 * link is made for this. */
static void convert_to_neutral(Arena *arena, const JobSources *sources, ColourPlan *plan) {
    bool has_own_space = sources->is_picture && sources->list.count > 0 && sources->list.items[0].profile;
    SourceConversion whole_page = {.source = has_own_space ? sources->list.items[0]
                                                           : job_source_assumed(arena, MODEL_RGB)};

    plan->method = METHOD_ON_RASTER;
    plan->neutral = true;
    plan->composed = !sources->is_picture;
    plan->conversions.count = 0;
    LIST_PUSH(arena, &plan->conversions, whole_page);
}

static ColourPlan plan_conversion(Arena *arena, const PlanInput *input) {
    const Job *job = input->job;
    ColourPlan plan = {
        .profile = input->lookup.profile,
        .intent = job->intent != INTENT_UNSET ? job->intent : input->lookup.intent,
    };

    FOREACH (warning, &input->sources.warnings)
        LIST_PUSH(arena, &plan.warnings, *warning);
    set_driver_for_converted_colours(input, &plan);
    list_conversions(arena, input, &plan);

    bool converts_raster = job->output.renderer.converts_raster;
    if (job->grey == GREY_BY_PROFILE && converts_raster) {
        convert_to_neutral(arena, &input->sources, &plan);
        return plan;
    }

    /* A picture, or a document that is wholly in one link's source, is rendered with its own values. */
    bool is_one_space =
        input->sources.is_picture || (converts_raster && one_link_covers_all(&plan, &input->sources));
    if (!is_one_space) {
        plan.method = METHOD_BY_RENDERER;
        drop_impossible_links(arena, input, &plan);
        handle_isolated_pages(arena, input, &plan);
        return plan;
    }

    if (!converts_raster || plan.conversions.count == 0)
        return doubtful_plan(
            EXPLAIN(arena, "raster-not-convertible", "an image cannot be converted for planar raster"));

    plan.method = METHOD_ON_RASTER;
    settle_untagged_cmyk(arena, job->output.model, &plan.conversions.items[0]);
    return plan;
}

static ColourPlan plan_from_lookup(Arena *arena, const PlanInput *input) {
    const LoadedProfile *found = input->lookup.profile;
    if (!found)
        return doubtful_plan(input->lookup.failure);

    ColourModel model = input->job->output.model;
    if (model_of_profile(&found->profile) != model)
        return doubtful_plan(EXPLAIN(arena, "other-colour-space",
                                     "{path} has the colour space {profile_space}, but the job has {job_space}",
                                     found->path, icc_signature_text(arena, found->profile.colorspace),
                                     model_colorspace(model)));

    return plan_conversion(arena, input);
}

ColourPlan decide_colour_plan(Arena *arena, const PlanInput *input) {
    ColourPlan plan;
    if (decide_without_profile(arena, input, &plan))
        return plan;

    return finish_plan(plan_from_lookup(arena, input), input);
}
