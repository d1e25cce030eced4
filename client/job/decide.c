#include "client/job/decide.h"

#include "base/text.h"
#include "client/job/page-plan.h"

const Explanation *decide_hold(const JobCircumstances *circumstances, const Explanation *doubt) {
    if (!circumstances->strict)
        return NULL;
    return circumstances->paper_conflict.code ? &circumstances->paper_conflict : doubt;
}

static ColourPlan with_action(ColourPlan plan, const JobCircumstances *circumstances) {
    const Explanation *doubt = plan.in_doubt ? &plan.reason : &plan.press_doubt;
    const Explanation *hold_reason = decide_hold(circumstances, doubt->code ? doubt : NULL);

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

ColourPlan decide_refusal(Explanation cause) {
    return (ColourPlan){.action = PLAN_REFUSE, .method = METHOD_UNMANAGED, .reason = cause, .in_doubt = true};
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

static bool plan_uses_link(const ColourPlan *plan, const LoadedProfile *link) {
    FOREACH (set, &plan->sets) {
        SourceConversions conversions = page_plan_conversions(set);
        FOREACH (conversion, &conversions)
            if (conversion->link == link)
                return true;
    }
    return false;
}

/* A paper's link is for those of its jobs that it fits, whereas a job's own is meant to be used. */
static void check_press_options(Arena *arena, const PlanInput *input, ColourPlan *plan) {
    const LoadedProfile *link = input->lookup.named_link;
    plan->press_doubt = input->lookup.press_doubt;

    if (!plan->press_doubt.code && link && input->job->press.link.kind == WISH_NAMED &&
        !plan_uses_link(plan, link))
        plan->press_doubt =
            EXPLAIN(arena, "link-unused",
                    "the device link {path} is from {space}, and no colour of the job can go through it",
                    link->path, model_name(model_of_profile(&link->profile)));
    if (plan->press_doubt.code)
        LIST_PUSH(arena, &plan->warnings, plan->press_doubt.text);
}

static ColourPlan plan_conversion(Arena *arena, const PlanInput *input) {
    const Job *job = input->job;
    if (input->sources.is_picture && !job->output.renderer.converts_raster)
        return doubtful_plan(
            EXPLAIN(arena, "raster-not-convertible", "an image cannot be converted for planar raster"));
    if (input->sources.sets.count > PAGE_SETS_MAX)
        return doubtful_plan(
            EXPLAIN(arena, "too-many-intents", "the pages have too many different output intents for one job"));

    ColourPlan plan = {
        .method = METHOD_CONVERT,
        .profile = input->lookup.profile,
        .is_picture = input->sources.is_picture,
        .intent = job->intent != INTENT_UNSET ? job->intent : input->lookup.intent,
    };

    FOREACH (warning, &input->sources.warnings)
        LIST_PUSH(arena, &plan.warnings, *warning);
    set_driver_for_converted_colours(input, &plan);

    FOREACH (set, &input->sources.sets)
        plan_add_page_set(arena, input, set, &plan);

    /* Neutral grey goes through no press and no link, so it cannot lack one. */
    if (job->grey != GREY_BY_PROFILE)
        check_press_options(arena, input, &plan);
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
