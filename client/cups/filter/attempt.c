#include "client/cups/filter/attempt.h"

#include "client/cups/filter/pipes.h"
#include "client/cups/queue/circumstances.h"
#include "client/render/job-folder.h"

void attempt_start(Attempt *attempt) {
    const RenderTask *task = attempt->task;
    attempt->pipeline = (Pipeline){.programs = task->chain->to_raster};
    attempt->raster = -1;

    int ends[2];
    if (!raster_pipe(ends)) {
        attempt->pipeline.failed = true;
        return;
    }

    lseek(task->input, 0, SEEK_SET);
    pipeline_start(&attempt->pipeline, &attempt->invocation, task->input, ends[1]);
    close(ends[1]);
    attempt->raster = ends[0];
}

/* Finds out what would become of another file of the job, which is rendered in the same format. */
static PreparedPlan plan_other_file(const Attempt *attempt, const char *path, const RasterFormat *format) {
    JobContext context = attempt->task->context;
    context.document = job_document_of_file(path);
    context.circumstances.own_raster = false;
    context.circumstances.converted = file_has_converted_mark(path);
    context.quiet = true;

    Error err;
    if (picture_check_printable(path, &err) < 0)
        return plan_job_after_failure(
            &context, arena_printf(attempt->task->arena, UNPRINTABLE_PICTURE "%s", err.message));

    PreparedPlan plan = plan_job(&context, format);
    _cleanup_(raster_converter_done) RasterConverter converter = {0};
    int r = raster_converter_open(&converter, &plan.render, context.folder, &err);
    if (r >= 0 && render_plan_converts_raster(&plan.render))
        r = picture_check_convertible(path, &err);
    if (r < 0)
        plan = plan_job_after_failure(&context, err.message);

    job_folder_empty(context.folder);
    return plan;
}

/* Returns true, with that file's plan, if another file has the whole job held. */
static bool other_file_is_held(Attempt *attempt, const RasterFormat *format) {
    FOREACH (path, &attempt->task->other_files) {
        attempt->plan = plan_other_file(attempt, *path, format);
        if (attempt_is_held(attempt))
            return true;
    }
    return false;
}

static void plan_in_context(Attempt *attempt, const JobContext *context, const RasterFormat *format) {
    bool is_first_plan = !attempt->has_plan;
    attempt->has_plan = true;
    if (is_first_plan && other_file_is_held(attempt, format))
        return;

    attempt->plan = plan_job(context, format);
}

void attempt_plan_document(Attempt *attempt, const RasterFormat *format) {
    plan_in_context(attempt, &attempt->task->context, format);
}

void attempt_plan_untagged(Attempt *attempt, const RasterFormat *format, ColourModel model) {
    JobContext context = attempt->task->context;
    context.document = (JobDocument){.is_picture = true, .model = model};

    plan_in_context(attempt, &context, format);
}

void attempt_give_up(Attempt *attempt, const char *cause) {
    attempt->plan = plan_job_after_failure(&attempt->task->context, cause);
    attempt->has_plan = true;
    attempt->sheet_order = NULL;
}

int attempt_open_converter(Attempt *attempt, Error *err) {
    return raster_converter_open(&attempt->converter, &attempt->plan.render, attempt->task->context.folder,
                                 err);
}
