#include "client/job/colour-plan.h"

#include "base/text.h"
#include "icc/space.h"

static ColourPlan stock(const char *reason, bool expected) {
    return (ColourPlan){.method = METHOD_STOCK, .reason = reason, .expected = expected};
}

/* A driver's usual correction may be part of what the profile describes. A second profile hardly ever is. */
static void set_driver_for_converted(ColourPlan *recipe, const Job *job, const LookupResult *findings) {
    Correction correction = job->correction != CORRECTION_UNSET ? job->correction : findings->correction;
    recipe->uncorrected = correction == CORRECTION_OFF;
    recipe->driver_profile_off = correction != CORRECTION_ON;
}

ColourPlan recipe_without_asking(Arena *arena, const Job *job, const LookupResult *findings) {
    if (job->management == MANAGEMENT_NONE)
        return (ColourPlan){.method = METHOD_UNMANAGED,
                            .reason = "the job asks for no profile",
                            .expected = true,
                            .uncorrected = job->correction == CORRECTION_OFF,
                            .driver_profile_off = job->correction == CORRECTION_OFF};
    if (findings->converted) {
        ColourPlan recipe = {.method = METHOD_UNMANAGED,
                             .reason = "the machine that sent the job has converted it",
                             .expected = true};
        set_driver_for_converted(&recipe, job, findings);
        return recipe;
    }
    if (findings->inhibited)
        return stock("a profiling program has inhibited the queue in colord", /* expected= */ true);
    if (findings->own_raster)
        return stock("the job is the printer's own raster", /* expected= */ true);
    if (findings->switched_off)
        return stock("the printer is switched off in the desktop's colour settings (colord)",
                     /* expected= */ false);
    if (job->fault)
        return stock(job->fault, /* expected= */ false);
    if (findings->undecidable && job->management == MANAGEMENT_DISCLAIMED)
        return stock(
            "this version of darktable does not say whether it has converted; if it leaves that to the "
            "driver, set the option iccmatch-profile=auto",
            /* expected= */ false);
    if (raster_format_model(&job->form) == MODEL_UNKNOWN)
        return stock(arena_printf(arena, "no profile can describe raster colour space %u", job->form.space),
                     /* expected= */ false);
    return (ColourPlan){.method = METHOD_BY_RENDERER};
}

static bool is_same_space(const JobSource *ingredient, const LoadedProfile *profile) {
    IccSpace own, printers;
    return ingredient->stated &&
           (icc_id_equal(ingredient->id, profile->id) ||
            (ingredient->profile->colorspace == profile->profile.colorspace &&
             icc_space_of(ingredient->profile, &own, &(Error){0}) >= 0 &&
             icc_space_of(&profile->profile, &printers, &(Error){0}) >= 0 && icc_same_space(&own, &printers)));
}

static bool has_one_link(const ColourPlan *recipe, const JobSources *ingredients) {
    FOREACH (treatment, &recipe->treatments)
        if (!treatment->link || !icc_id_equal(treatment->link->id, recipe->treatments.items[0].link->id))
            return false;
    return ingredients->complete && recipe->treatments.count > 0;
}

/* Ghostscript gives a link either to a model's untagged colours or to all of them. */
static const char *obstacle_to_link(const ColourPlan *recipe, const JobSources *ingredients,
                                    const SourceConversion *one) {
    if (!ingredients->listed)
        return "not all of the document can be read";
    if (ingredients->blended)
        return "the document mixes colour spaces and blends them in one of its own";
    FOREACH (other, &recipe->treatments)
        if (!one->ingredient.device && other->ingredient.model == one->ingredient.model &&
            (!ingredients->complete || !other->link || !icc_id_equal(other->link->id, one->link->id)))
            return "its source is one of several tagged spaces in the document";
    return NULL;
}

static void drop_impossible_links(Arena *arena, ColourPlan *recipe, const JobSources *ingredients) {
    FOREACH (treatment, &recipe->treatments) {
        const char *obstacle = treatment->link ? obstacle_to_link(recipe, ingredients, treatment) : NULL;
        if (!obstacle)
            continue;
        strings_add(arena, &recipe->warnings,
                    arena_printf(arena, "not using the device link %s: %s", treatment->link->path, obstacle));
        treatment->link = NULL;
    }
}

/* Ghostscript converts an isolated page as one picture, always by relative-bpc and with no regard for black. */
static void mind_isolation(Arena *arena, ColourPlan *recipe, const JobSources *ingredients, ColourModel raster,
                           bool planar) {
    const JobSource *ground = &ingredients->ground;
    bool separated = ground->model == MODEL_CMYK && raster == MODEL_CMYK,
         own_intent = recipe->intent != INTENT_UNSET && recipe->intent != INTENT_AS_RELATIVE_BPC;
    if (!ingredients->isolated || (!own_intent && !separated))
        return;
    if (planar || (!ground->profile && !separated)) {
        LIST_PUSH(arena, &recipe->warnings,
                  "pages with an isolated transparency group are converted by relative-bpc");
        return;
    }
    recipe->method = METHOD_ON_RASTER;
    recipe->composed = true;
    recipe->treatments.count = 0;
    LIST_PUSH(arena, &recipe->treatments,
              (SourceConversion){*ground, NULL, !ground->profile || is_same_space(ground, recipe->profile)});
}

ColourPlan recipe_decide(Arena *arena, const Job *job, const JobSources *ingredients,
                         const LookupResult *findings) {
    ColourPlan recipe = recipe_without_asking(arena, job, findings);
    ColourModel model = raster_format_model(&job->form);
    if (recipe.method != METHOD_BY_RENDERER)
        return recipe;
    if (!findings->profile)
        return stock(findings->refusal, /* expected= */ false);
    if (model_of_profile(&findings->profile->profile) != model)
        return stock(arena_printf(arena, "%s has the colour space %s, and the job %s", findings->profile->path,
                                  icc_signature_text(arena, findings->profile->profile.colorspace),
                                  model_colorspace(model)),
                     /* expected= */ false);
    recipe.profile = findings->profile;
    recipe.intent = job->intent != INTENT_UNSET ? job->intent : findings->intent;
    set_driver_for_converted(&recipe, job, findings);
    recipe.warnings = ingredients->warnings;
    FOREACH (ingredient, &ingredients->list) {
        const LoadedProfile *link =
            findings->links ? findings->links[ingredient - ingredients->list.items] : NULL;
        LIST_PUSH(arena, &recipe.treatments,
                  (SourceConversion){*ingredient, link, is_same_space(ingredient, recipe.profile)});
    }

    bool planar = job->form.order == CUPS_ORDER_PLANAR && model != MODEL_GREY;
    if (!ingredients->image && (planar || !has_one_link(&recipe, ingredients))) {
        drop_impossible_links(arena, &recipe, ingredients);
        mind_isolation(arena, &recipe, ingredients, model, planar);
        return recipe;
    }
    if (planar || recipe.treatments.count == 0)
        return stock("an image cannot be converted for planar raster", /* expected= */ false);
    recipe.method = METHOD_ON_RASTER;
    SourceConversion *only = &recipe.treatments.items[0];
    /* CMYK that nothing describes is taken for the printer's own, or else as CUPS turns it into RGB or grey. */
    if (!only->ingredient.profile && model == MODEL_CMYK)
        only->unchanged = true;
    else if (!only->ingredient.profile)
        only->ingredient = job_source_assumed(arena, model);
    return recipe;
}

static const char *treatment_text(Arena *arena, const SourceConversion *treatment) {
    const char *name = text_excerpt(arena, text_trim(arena, treatment->ingredient.name));
    return treatment->link ? arena_printf(arena, "%s through the device link %s", name, treatment->link->path)
           : treatment->unchanged ? arena_printf(arena, "%s unchanged", name)
                                  : name;
}

static const char *intent_text(const ColourPlan *recipe) {
    return intent_name(recipe->intent == INTENT_UNSET ? INTENT_AS_RELATIVE_BPC : recipe->intent);
}

const char *recipe_text(Arena *arena, const ColourPlan *recipe) {
    Strings sources = {0};
    if (recipe->method == METHOD_STOCK)
        return arena_printf(arena, "%s; printing as without iccmatch", recipe->reason);
    if (!recipe->profile)
        return recipe->reason;
    FOREACH (treatment, &recipe->treatments)
        if (recipe->method == METHOD_ON_RASTER || treatment->link || treatment->ingredient.stated)
            strings_add(arena, &sources, treatment_text(arena, treatment));
    return arena_printf(arena, "printing with %s, intent %s%s%s", recipe->profile->path, intent_text(recipe),
                        sources.count > 0 ? ", from " : "", strings_join(arena, &sources, " and "));
}

const Value *recipe_value(Arena *arena, const ColourPlan *recipe) {
    Value *object = value_object(arena);
    value_set_string(object, "action", recipe->profile ? "convert" : "pass");
    value_set_string(object, "text", recipe_text(arena, recipe));
    value_set_string(object, "reason", recipe->reason);
    value_set_string(object, "profile", recipe->profile ? recipe->profile->path : NULL);
    value_set_string(object, "intent", recipe->profile ? intent_text(recipe) : NULL);
    Value *sources = value_set_list(object, "sources");
    FOREACH (treatment, &recipe->treatments) {
        Value *source = value_append_object(sources);
        value_set_string(source, "name", treatment->ingredient.name);
        value_set_string(source, "link", treatment->link ? treatment->link->path : NULL);
        value_set_boolean(source, "unchanged", treatment->unchanged && !treatment->link);
    }
    value_set(object, "warnings", value_strings(arena, &recipe->warnings));
    return object;
}
