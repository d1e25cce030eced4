#include "client/cups/filter/plan-job.h"

#include "base/file.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/worker.h"
#include "client/cups/ppd/driver-options.h"
#include "client/lookup/resolve.h"
#include "client/render/job-folder.h"
#include "icc/colour-sum.h"

const char *orders_source_path(Arena *arena, const char *folder, ColourModel model) {
    return arena_printf(arena, "%s/source-%s.icc", folder, model_colorspace(model));
}

const char *orders_link_path(Arena *arena, const char *folder, ColourModel model) {
    return arena_printf(arena, "%s/link-%s.icc", folder, model_colorspace(model));
}

static int write_profile(const char *path, const IccProfile *profile, Error *err) {
    return job_file_write(path, span_slice(profile->source.memory, 0, profile->size), err);
}

/* Ghostscript leaves colours alone only if their profile is the output's to the byte. So of two with the same
 * tables, it gets the one that the document's objects carry. */
static const IccProfile *output_profile(Arena *arena, const ColourPlan *recipe) {
    const IccProfile *own = &recipe->profile->profile;
    FOREACH (treatment, &recipe->treatments)
        if (treatment->unchanged && !treatment->ingredient.device &&
            streq(icc_colour_sum(arena, treatment->ingredient.profile), icc_colour_sum(arena, own)))
            return treatment->ingredient.profile;
    return own;
}

static int write_treatment(Arena *arena, const char *folder, const SourceConversion *treatment,
                           const IccProfile *output, RenderParams *orders, Error *err) {
    const JobSource *ingredient = &treatment->ingredient;
    ModelParams *model = &orders->models[model_position(ingredient->model)];
    bool on_raster = orders->method == METHOD_ON_RASTER;
    int r = 0;
    orders->tagged |= !ingredient->device;
    if (on_raster ? !model->has_source : ingredient->device && ingredient->stated) {
        model->has_source = true;
        r = write_profile(orders_source_path(arena, folder, ingredient->model),
                          treatment->unchanged && !treatment->link ? output : ingredient->profile, err);
    }
    if (r < 0 || !treatment->link)
        return r;
    model->has_link = true;
    model->link_is_for_all |= !ingredient->device;
    return write_profile(orders_link_path(arena, folder, ingredient->model), &treatment->link->profile, err);
}

RenderParams orders_to_give_up(const JobContext *commission, const char *cause) {
    RenderParams orders = {.method = METHOD_STOCK, .doubtful = true};
    snprintf(orders.notice, sizeof orders.notice, "%.*s", (int)sizeof orders.notice - 1, cause);
    job_folder_empty(commission->folder);
    if (!commission->strict)
        cups_log("WARNING", "%s; printing as without iccmatch", cause);
    return orders;
}

/* Unless a paper was chosen, what a person has set in the driver stays, if that is no profile. */
static const char *driver_options_for(Arena *arena, ppd_file_t *ppd, const JobContext *commission,
                                      const Job *job, const ColourPlan *recipe) {
    _cleanup_(options_done) CupsOptions off = options_parse(text_or(commission->correction, ""));
    Pairs options = {0};
    for (int i = 0; i < off.count; i++) {
        ppd_option_t *option = ppdFindOption(ppd, off.list[i].name);
        if (!option)
            continue;

        const char *current = pairs_find(&job->driver_settings, option->keyword);
        bool may_change = job->correction == CORRECTION_OFF || strcaseeq(current, option->defchoice);
        bool is_second_profile =
            recipe->driver_profile_off && choice_applies_profile(ppdFindChoice(option, current));
        if ((recipe->uncorrected && may_change) || is_second_profile)
            LIST_PUSH(arena, &options, (Pair){off.list[i].name, off.list[i].value});
    }

    /* A driver that asks colord or the PPD for a profile leaves that for this option. */
    return arena_printf(arena, "%s%s", recipe->driver_profile_off ? "cm-calibration " : "",
                        options_text(arena, &options));
}

static int take_recipe(Arena *arena, const JobContext *commission, const Job *job, const ColourPlan *recipe,
                       RenderParams *orders, Error *err) {
    orders->method = recipe->method;
    if (!recipe->profile && recipe->expected && !commission->quiet)
        cups_log("NOTICE", "%s", recipe_text(arena, recipe));
    if (!recipe->profile)
        return recipe->expected ? 0 : error_set(err, -ENOENT, "%s", recipe->reason);
    FOREACH (warning, &recipe->warnings)
        if (!commission->quiet)
            cups_log("WARNING", "%s", *warning);
    const IccProfile *output = output_profile(arena, recipe);
    int r = write_profile(path_join(arena, commission->folder, FILE_PROFILE), output, err);
    FOREACH (treatment, &recipe->treatments)
        if (r >= 0)
            r = write_treatment(arena, commission->folder, treatment, output, orders, err);
    if (recipe->method == METHOD_ON_RASTER) {
        orders->carrier = recipe->treatments.items[0].ingredient.model;
        orders->unchanged = recipe->treatments.items[0].unchanged && !recipe->treatments.items[0].link;
    }
    orders->tagged |= recipe->composed;
    orders->keep_black =
        recipe->composed && orders->carrier == MODEL_CMYK && raster_format_model(&orders->form) == MODEL_CMYK;
    orders->intent = recipe->intent;
    snprintf(orders->notice, sizeof orders->notice, "%s, %s", recipe_text(arena, recipe),
             job->named_profile ? "as the job asks"
                                : arena_printf(arena, "for %s", pairs_text(arena, &job->conditions)));
    return r < 0 ? r : arena_check(arena, err);
}

static int decide(const ServiceProxy *service, const void *task, void *result, Error *err) {
    const JobContext *commission = task;
    RenderParams *orders = result;
    _cleanup_(inquiry_done) Inquiry inquiry = {
        .service = service,
        .path = commission->document,
        .image = commission->image,
        .document.model = commission->document ? MODEL_UNKNOWN : raster_format_model(&orders->form),
        .findings = {.inhibited = commission->inhibited,
                     .switched_off = commission->switched_off,
                     .own_raster = commission->own_raster,
                     .converted = commission->converted}};
    ppd_file_t *ppd = ppdOpenFile(commission->ppd);
    if (!ppd)
        return error_set(err, -EBADMSG, "the PPD cannot be read");
    Job job = job_read(&inquiry.arena, ppd, commission->queue, commission->options, &orders->form);
    inquiry.job = &job;
    ColourPlan recipe = inquiry_run(&inquiry);
    snprintf(orders->correction, sizeof orders->correction, "%s",
             driver_options_for(&inquiry.arena, ppd, commission, &job, &recipe));
    ppdClose(ppd);
    return take_recipe(&inquiry.arena, commission, &job, &recipe, orders, err);
}

RenderParams orders_make(const JobContext *commission, const RasterFormat *form) {
    RenderParams orders = {.method = METHOD_STOCK, .form = *form};
    Error err;
    return worker_run(decide, commission, &orders, sizeof orders, &err) < 0
               ? orders_to_give_up(commission, err.message)
               : orders;
}
