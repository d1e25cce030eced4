#include "client/cups/filter/raster-output.h"

#include "base/text.h"
#include "client/cups/filter/pipes.h"
#include "client/render/sheet-order.h"

#define COPY_BUFFER_SIZE (64 * KIB)

static FILE *open_stream(int fd, const char *mode) {
    return fdopen(descriptor_copy(fd), mode);
}

/* From here on, the attempt cannot be taken back. Returns where the raster goes. */
static int start_driver(Attempt *attempt) {
    const RenderTask *task = attempt->task;
    bool converted = attempt_converts(attempt) || task->context.circumstances.converted;

    job_report_plan(task->report, &attempt->plan.summary);
    log_gate_open(&attempt->gate);
    return driver_stage_start(task->driver_stage, attempt->plan.driver_options, converted);
}

/* Takes a negative errno or a size. A reader that has gone is no failure here, since it has its own status to
 * give. */
static int check_written(int64_t status, Error *err) {
    if (status >= 0 || status == -EPIPE)
        return 0;
    return error_set(err, -EIO, "cannot pass the pages on: %s", strerror((int)-status));
}

static int pass_unchanged(Attempt *attempt, Error *err) {
    int64_t size = relay(attempt->raster, start_driver(attempt));

    attempt->has_page = size < 0 || size > RASTER_START_MAX;
    return check_written(size, err);
}

/* The raster is then read without a buffer, so that it can be spliced. */
static bool renderer_has_converted(const Attempt *attempt) {
    return attempt_converts(attempt) && !render_plan_converts_raster(&attempt->plan.render);
}

/* Returns a negative errno or a size. */
static int64_t copy_rest(const Attempt *attempt, FILE *in, FILE *out) {
    if (renderer_has_converted(attempt))
        return fflush(out) == 0 ? relay(attempt->raster, fileno(out)) : negative_errno();

    uint8_t piece[COPY_BUFFER_SIZE];
    for (;;) {
        size_t size = fread(piece, 1, sizeof piece, in);
        if (size == 0)
            return fflush(out) == 0 ? 0 : negative_errno();
        if (fwrite(piece, size, 1, out) != 1)
            return negative_errno();
    }
}

/* Converts the page whose header has been read, and all that follow. */
static int convert_pages(Attempt *attempt, RasterReader *reader, RasterPage *page, FILE *out, Error *err) {
    RasterConverter *converter = &attempt->converter;
    converter->out = out;

    for (const char *order = text_or(attempt->sheet_order, "");;) {
        uint32_t set = sheet_order_next(&order);
        const RenderParams *params = &attempt->plan.render.sets[set];
        if (params->route != ROUTE_BY_OBJECT && !raster_converter_accepts(params, page))
            cups_log(LEVEL_WARNING,
                     "a page has a different raster format than the first, and is not converted");

        /* If a page is cut short, the program that has ended has its own status to give. */
        bool is_whole;
        int r = raster_converter_write_page(converter, set, page, &is_whole, err);
        if (r < 0 || !is_whole || fflush(out) != 0)
            return r;

        if (!raster_read_page(reader, page))
            return feof(reader->file) ? 0 : error_set(err, -EBADMSG, "a later page's raster cannot be read");
    }
}

/* The reader has read the start of the stream, and the first page's header if there is a page. */
static int write_pages(Attempt *attempt, RasterReader *reader, RasterPage *page, Error *err) {
    _cleanup_(fclosep) FILE *out = open_stream(start_driver(attempt), "w");
    if (!out)
        return error_errno(err, "pass on", "the pages");

    if (attempt_converts(attempt))
        cups_log(LEVEL_NOTICE, "%s", attempt->plan.notice);
    fwrite(reader->start, 1, reader->start_size, out);

    if (render_plan_converts_raster(&attempt->plan.render)) {
        int r = convert_pages(attempt, reader, page, out, err);
        if (r < 0)
            return r;
        return check_written(ferror(out) ? negative_errno() : 0, err);
    }

    if (attempt->has_page)
        raster_write_page(out, reader->encoding, page);
    return check_written(copy_rest(attempt, reader->file, out), err);
}

/* Another renderer than Ghostscript has made the page, in sRGB unless it was told otherwise. */
static void plan_for_other_renderer(Attempt *attempt, const RasterFormat *format) {
    if (attempt->task->stock_has_profiles || !raster_format_holds(format, MODEL_GREY))
        attempt_give_up(attempt, "the renderer is not Ghostscript, and its raster is not plain sRGB");
    else
        attempt_plan_untagged(attempt, format, raster_format_model(format));
}

/* Returns why the raster is not what the plan needs, or NULL. */
static const char *why_unusable(const Attempt *attempt, const RasterPage *page) {
    const char *order = text_or(attempt->sheet_order, "");
    const RenderParams *params = &attempt->plan.render.sets[sheet_order_next(&order)];

    if (!attempt_changes_raster(attempt))
        return NULL;
    if (!attempt->has_page)
        return "the renderer makes no page with the profile";
    if (params->route != ROUTE_BY_OBJECT &&
        !raster_format_holds(&page->format, render_params_rendered_model(params)))
        return "the renderer does not keep the job's own colour values";
    return NULL;
}

static OutputResult result_of(int status) {
    return status < 0 ? OUTPUT_FAILED : OUTPUT_DONE;
}

OutputResult raster_output_run(Attempt *attempt, Error *err) {
    if (attempt_is_held(attempt))
        return OUTPUT_DONE;
    if (attempt->has_plan && !attempt_changes_raster(attempt))
        return result_of(pass_unchanged(attempt, err));

    _cleanup_(fclosep) FILE *in = open_stream(attempt->raster, "r");
    if (!in)
        return result_of(error_memory(err));
    if (renderer_has_converted(attempt))
        setvbuf(in, NULL, _IONBF, 0);

    RasterReader reader;
    RasterPage page = {0};
    attempt->has_page = raster_open(&reader, in) && raster_read_page(&reader, &page);
    if (attempt->has_page && !attempt->has_plan)
        plan_for_other_renderer(attempt, &page.format);

    const char *fault = why_unusable(attempt, &page);
    if (fault) {
        error_format(err, "%s", fault);
        return OUTPUT_UNUSABLE;
    }

    if (attempt_open_converter(attempt, err) < 0)
        return OUTPUT_UNUSABLE;
    if (attempt_is_held(attempt))
        return OUTPUT_DONE;

    attempt->converter.reader = &reader;
    attempt->converter.picture = &attempt->task->picture->pixels;
    attempt->converter.anchor = attempt->ran_ghostscript ? ANCHOR_AT_CENTRE : ANCHOR_AT_CORNER;
    if (attempt_goes_by_guide(attempt) && raster_converter_read_guide(&attempt->converter, &page, err) < 0)
        return OUTPUT_UNUSABLE;
    return result_of(write_pages(attempt, &reader, &page, err));
}
