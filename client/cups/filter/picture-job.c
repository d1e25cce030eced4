#include "client/cups/filter/picture-job.h"

#include "base/file.h"
#include "client/cups/ppd/driver-depth.h"
#include "client/render/job-folder.h"
#include "client/render/raster.h"

/* This is a black square of 128 pixels. A smaller one may be scaled to nothing. */
static const uint8_t blank_png[] = {
    0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0x00, 0x00, 0x00, 0x0d, 0x49, 0x48, 0x44, 0x52, 0x00,
    0x00, 0x00, 0x80, 0x00, 0x00, 0x00, 0x80, 0x01, 0x00, 0x00, 0x00, 0x00, 0xeb, 0x45, 0x5c, 0x66, 0x00,
    0x00, 0x00, 0x19, 0x49, 0x44, 0x41, 0x54, 0x78, 0xda, 0x63, 0x60, 0x18, 0x05, 0xa3, 0x60, 0x14, 0x8c,
    0x82, 0x51, 0x30, 0x0a, 0x46, 0xc1, 0x28, 0xa0, 0x2f, 0x00, 0x00, 0x08, 0x80, 0x00, 0x01, 0xc3, 0x57,
    0xcc, 0x1d, 0x00, 0x00, 0x00, 0x00, 0x49, 0x45, 0x4e, 0x44, 0xae, 0x42, 0x60, 0x82};

/* Finds the format that the renderer makes with this invocation. A picture's header comes only when all of it
 * is decoded, but a blank picture with the same options has the same header. */
static bool probe_format(const RenderTask *task, const Invocation *invocation, RasterFormat *ret) {
    Arena *arena = task->arena;
    Attempt probe = {.task = task, .invocation = *invocation};
    probe.invocation.file = path_join(arena, task->context.folder, "blank.png");
    probe.invocation.silent = true;
    invocation_add_options(arena, &probe.invocation, "cm-calibration");
    invocation_set_variable(arena, &probe.invocation, "CONTENT_TYPE", TYPE_PNG);
    /* The programs are killed, and what they leave behind is to go with the folder. */
    invocation_set_variable(arena, &probe.invocation, "TMPDIR", task->context.folder);

    if (job_file_write(probe.invocation.file, (Span){blank_png, sizeof blank_png}, &(Error){0}) < 0)
        return false;
    attempt_start(&probe);

    _cleanup_(fclosep) FILE *file = fdopen(probe.raster, "r");
    RasterReader reader;
    RasterPage page;
    bool has_page = file && raster_open(&reader, file) && raster_read_page(&reader, &page);
    pipeline_abandon(&probe.pipeline);

    if (has_page)
        *ret = page.format;
    return has_page;
}

/* Writes the stock PPD with one more option, which comes last and so decides the raster's format. */
static int write_ppd_for_format(const RenderTask *task, const RasterFormat *format, const char *path,
                                Error *err) {
    _cleanup_(buffer_done) Buffer ppd = {0};
    buffer_add(&ppd, task->stock_ppd.data, task->stock_ppd.size);
    buffer_printf(
        &ppd,
        "\n*ColorDevice: True\n"
        "*OpenUI *IccmatchFormat: PickOne\n"
        "*OrderDependency: 9999 PageSetup *IccmatchFormat\n"
        "*DefaultIccmatchFormat: Own\n"
        "*IccmatchFormat Own: \"<</cupsColorSpace %u/cupsColorOrder %u/cupsBitsPerColor 8>>setpagedevice\"\n"
        "*CloseUI: *IccmatchFormat\n",
        format->space, format->order);

    return ppd.failed ? error_memory(err) : job_file_write(path, buffer_span(&ppd), err);
}

/* cups-filters 2 goes by these options. For a driverless printer it offers only what the PPD lists. */
static void add_format_options(Arena *arena, const RenderParams *params, Invocation *invocation) {
    ColourModel model = render_params_rendered_model(params);
    if (model == MODEL_GREY)
        return;

    if (raster_format_model(&params->format) == MODEL_GREY)
        invocation_add_options(arena, invocation, "print-color-mode=color");

    bool is_rgb = model == MODEL_RGB;
    invocation_add_options(arena, invocation,
                           is_rgb ? "pwg-raster-document-type=srgb_8" : "pwg-raster-document-type=cmyk_8");
}

/* Asks the renderer for raster in the model that the plan needs. *ret_obeyed says whether it will deliver that.
 */
static int request_intermediate_format(Attempt *attempt, bool *ret_obeyed, Error *err) {
    const RenderTask *task = attempt->task;
    const RenderParams *params = &attempt->plan.render.sets[0];
    ColourModel model = render_params_rendered_model(params);
    *ret_obeyed = true;

    /* cups-filters 1 cannot make 16 bits of a picture, so those are asked for as 8. */
    if (raster_format_holds(&params->format, model) && params->format.bits == 8)
        return 0;

    RasterFormat wanted = raster_format_for_model(&params->format, model);
    const char *ppd_path = path_join(task->arena, task->context.folder, "intermediate.ppd");
    int r = write_ppd_for_format(task, &wanted, ppd_path, err);
    if (r < 0)
        return r;

    invocation_set_variable(task->arena, &attempt->invocation, "PPD", ppd_path);
    add_format_options(task->arena, params, &attempt->invocation);

    /* Ghostscript is told by its arguments, and always obeys. */
    if (!task->chain->by_ghostscript) {
        RasterFormat delivered;
        *ret_obeyed =
            probe_format(task, &attempt->invocation, &delivered) && raster_format_holds(&delivered, model);
    }
    return 0;
}

static bool takes_16_bits(const Attempt *attempt, const RasterFormat *format) {
    const RenderTask *task = attempt->task;
    bool has_whole_pixels = raster_format_holds(format, raster_format_model(format));

    return has_whole_pixels &&
           (format->bits == 16 || driver_prefers_16_bits(task->context.ppd_path, task->invocation.options));
}

/* Returns false, and changes nothing, if the picture's own values cannot take the place of a guide's. */
static bool go_by_guide(Attempt *attempt) {
    const RenderTask *task = attempt->task;
    const SpooledPicture *picture = task->picture;
    RenderParams *params = &attempt->plan.render.sets[0];
    if (attempt->avoids_guide || !spooled_picture_has_guide(picture) ||
        picture->shape.model != params->intermediate)
        return false;

    bool obeyed;
    params->by_guide = true;
    if (request_intermediate_format(attempt, &obeyed, &(Error){0}) < 0 || !obeyed) {
        params->by_guide = false;
        attempt->invocation = task->invocation;
        return false;
    }

    if (picture->shape.bits == 16 && takes_16_bits(attempt, &params->format))
        params->format.bits = 16;
    spooled_picture_substitute(picture, UNPACKED_GUIDE, task->arena, &attempt->invocation);
    return true;
}

/* A picture that the stock filters only read coarsely can do without being decoded. */
static int unpack_for_conversion(SpooledPicture *picture, Error *err) {
    int r = picture->reading == STOCK_READS_ALL ? 0 : spooled_picture_unpack(picture, err);
    if (r >= 0 || picture->reading != STOCK_READS_COARSELY)
        return r;

    if (r != -ENOPKG)
        cups_log(LEVEL_WARNING, "the picture is printed as CUPS reads it, from 8 bits: %s", err->message);
    return 0;
}

/* Starts again from the stock invocation, with a file whose values the programs can read. */
static void use_readable_file(Attempt *attempt) {
    const RenderTask *task = attempt->task;

    attempt->invocation = task->invocation;
    if (task->picture->is_unpacked)
        spooled_picture_substitute(task->picture, UNPACKED_STAND_IN, task->arena, &attempt->invocation);
}

/* The format is the one that the driver is to get. */
static int prepare_conversion(Attempt *attempt, const RasterFormat *format, Error *err) {
    static const char values_lost[] = "the renderer does not keep the picture's own colour values";
    SpooledPicture *picture = attempt->task->picture;

    int r = unpack_for_conversion(picture, err);
    if (r < 0 || go_by_guide(attempt))
        return r;

    /* A stand-in has no inks. */
    bool has_lost_inks = picture->is_unpacked && attempt->plan.render.sets[0].intermediate == MODEL_CMYK;
    bool obeyed = false;
    use_readable_file(attempt);
    r = has_lost_inks ? 0 : request_intermediate_format(attempt, &obeyed, err);
    if (r < 0 || obeyed)
        return r;
    if (!has_lost_inks && !raster_format_holds(format, MODEL_GREY))
        return error_set(err, -ENOTSUP, "%s", values_lost);

    /* The sRGB that is made of the picture can still be converted. */
    cups_log(LEVEL_WARNING, "%s, so CUPS turns them into sRGB first", values_lost);
    use_readable_file(attempt);
    attempt_plan_untagged(attempt, format, raster_format_model(format) == MODEL_GREY ? MODEL_GREY : MODEL_RGB);
    if (!attempt_converts(attempt))
        return 0;

    r = request_intermediate_format(attempt, &obeyed, err);
    if (r < 0 || obeyed)
        return r;
    return error_set(err, -ENOTSUP, "%s", values_lost);
}

/* A picture that only we can print keeps its inks and its depth without a profile too, as a profiling target
 * must. And for raster of 16 bits, cups-filters 1 would leave the page blank. */
static void prepare_own_values(Attempt *attempt, const RasterFormat *format) {
    const RenderTask *task = attempt->task;
    RenderPlan *plan = &attempt->plan.render;
    ColourModel model = raster_format_model(format);

    bool stock_may_convert = plan->method == METHOD_STOCK && task->stock_has_profiles;
    if (stock_may_convert || model == MODEL_UNKNOWN || !raster_format_output(format).renderer.converts_raster)
        return;

    plan->is_picture = true;
    plan->n_sets = 1;
    plan->sets[0] = (RenderParams){
        .route = ROUTE_OWN_VALUES, .format = *format, .intermediate = model, .keeps_values = true};

    bool needs_guide =
        spooled_picture_has_guide(task->picture) && (model == MODEL_CMYK || takes_16_bits(attempt, format));
    if (needs_guide && go_by_guide(attempt))
        return;

    bool obeyed = false;
    if (format->bits == 16 && request_intermediate_format(attempt, &obeyed, &(Error){0}) >= 0 && obeyed)
        return;

    plan->n_sets = 0;
    attempt->invocation = task->invocation;
}

void picture_job_prepare(Attempt *attempt) {
    const RenderTask *task = attempt->task;

    RasterFormat format;
    if (!probe_format(task, &task->invocation, &format)) {
        attempt_give_up(attempt, "the renderer makes no page with these options");
        return;
    }

    Error err;
    attempt_plan_document(attempt, &format);
    if (render_plan_converts_raster(&attempt->plan.render) && prepare_conversion(attempt, &format, &err) < 0)
        attempt_give_up(attempt, err.message);

    if (!attempt_converts(attempt)) {
        attempt->invocation = task->invocation;
        if (task->chain->needs_stand_in && !attempt_is_held(attempt))
            prepare_own_values(attempt, &format);
    }

    if (attempt->plan.render.method != METHOD_STOCK || attempt_changes_raster(attempt))
        invocation_add_options(task->arena, &attempt->invocation, "cm-calibration");
}

void picture_job_prepare_without_guide(Attempt *attempt, const char *cause) {
    if (attempt->has_page)
        cups_log(LEVEL_WARNING, "the picture is printed from RGB or grey of 8 bits, because %s", cause);

    attempt->avoids_guide = true;
    attempt->invocation = attempt->task->invocation;
    job_folder_empty(attempt->task->context.folder);
    picture_job_prepare(attempt);
}
