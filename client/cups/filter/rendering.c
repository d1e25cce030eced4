#include "client/cups/filter/rendering.h"

#include <poll.h>

#include "base/cores.h"
#include "base/file.h"
#include "base/text.h"
#include "client/cups/filter/gs-wrapper.h"
#include "client/cups/filter/picture-job.h"
#include "client/cups/filter/raster-output.h"
#include "client/cups/filter/sheet-job.h"
#include "client/render/ghostscript.h"
#include "client/render/job-folder.h"

/* The stock filters need about this much room for their work. */
#define DOCUMENT_COPIES 5
#define SPARE_BYTES (16 * MIB)

/* Which pages go together is known only once the programs have begun, so they must then begin again. */
static bool needs_marked_pages(const Attempt *attempt) {
    return attempt->plan.render.n_sets > 1 && !attempt->has_marked_pages && !attempt_is_held(attempt);
}

static GhostscriptRun receive_stock_run(const RenderTask *task, const GsWrapper *wrapper) {
    GhostscriptRun stock = {.arguments = gs_wrapper_receive(wrapper, task->arena)};
    if (stock.arguments.count < 2)
        return stock;

    stock.document = stock.arguments.items[document_position(&stock.arguments)];
    if (argument_is_standard_input(stock.document))
        stock.document = path_join(task->arena, task->folder, GS_WRAPPER_DOCUMENT_FILE);
    return stock;
}

static GsReply make_reply(Attempt *attempt, const GhostscriptRun *stock) {
    const RenderTask *task = attempt->task;
    const RenderPlan *plan = &attempt->plan.render;
    sheet_job_prepare(attempt, stock);

    GsReply reply = {.order = attempt->sheet_order};
    if (ghostscript_commands(task->arena, stock, plan, task->context.folder, &reply.commands, &(Error){0}) <
        0) {
        attempt_give_up(attempt, "the profiles cannot be passed to Ghostscript");
        ghostscript_commands(task->arena, stock, plan, task->context.folder, &reply.commands, &(Error){0});
    }
    return attempt_is_held(attempt) ? (GsReply){0} : reply;
}

/* Ghostscript's arguments show the raster that is about to be made, so this is when a document gets its plan.
 */
static void answer_ghostscript(Attempt *attempt, const GsWrapper *wrapper) {
    GhostscriptRun stock = receive_stock_run(attempt->task, wrapper);
    attempt->ran_ghostscript = true;

    if (!attempt->has_plan) {
        RasterFormat format = ghostscript_raster_format(&stock.arguments);
        attempt_plan_document(attempt, &format);
    }

    bool renders = stock.document && !attempt_is_held(attempt) && !needs_marked_pages(attempt);
    GsReply reply = renders ? make_reply(attempt, &stock) : (GsReply){0};
    gs_wrapper_reply(wrapper, &reply);

    /* A failure comes to light again once there is raster. */
    if (renders)
        attempt_open_converter(attempt, &(Error){0});
}

/* Serves the wrapper for Ghostscript until raster comes, or is known not to. */
static void await_raster(Attempt *attempt, const GsWrapper *wrapper) {
    /* The renderer decodes a picture on one core before any raster comes, and another is idle meanwhile. */
    bool prepares = cores_available() > 1;

    while (!attempt_is_held(attempt)) {
        prepares = prepares && raster_converter_prepare_more(&attempt->converter);

        struct pollfd raster = {.fd = attempt->raster, .events = POLLIN};
        struct pollfd request = {.fd = wrapper->request, .events = POLLIN};
        struct pollfd both[] = {raster, request};
        if (poll(both, ELEMENTSOF(both), prepares ? 0 : -1) <= 0)
            continue;

        if (both[0].revents)
            return;
        answer_ghostscript(attempt, wrapper);
    }
}

static OutputResult run_attempt(Attempt *attempt, const GsWrapper *wrapper, Error *err) {
    const RenderTask *task = attempt->task;
    if (attempt_is_held(attempt))
        return OUTPUT_DONE;

    attempt->gate = log_gate_new();
    attempt->invocation.log = attempt->gate.input;
    if (wrapper->request >= 0) {
        const char *path =
            arena_printf(task->arena, "%s:%s", task->folder, text_or(getenv("PATH"), DEFAULT_PATH));
        invocation_set_variable(task->arena, &attempt->invocation, "PATH", path);
    }

    attempt_start(attempt);
    if (attempt->plan.render.is_picture)
        attempt_open_converter(attempt, &(Error){0});
    if (attempt->raster >= 0)
        await_raster(attempt, wrapper);
    OutputResult result = needs_marked_pages(attempt) ? OUTPUT_DONE : raster_output_run(attempt, err);

    raster_converter_done(&attempt->converter);
    closep(&attempt->raster);
    if (attempt_is_held(attempt))
        pipeline_abandon(&attempt->pipeline);
    log_gate_finish(&attempt->gate);
    return result;
}

/* The stock filters make several copies of the document, and may take one that did not fit for an empty one. */
static bool may_lack_room(const RenderTask *task) {
    struct stat document = {0};
    if (task->context.document.path)
        stat(task->context.document.path, &document);

    return job_folder_free_space(task->folder) < DOCUMENT_COPIES * (uint64_t)document.st_size + SPARE_BYTES;
}

/* Returns the exit status for a run without a page. The status is that of the programs. */
static int status_without_page(const Attempt *attempt, int status) {
    const RenderTask *task = attempt->task;

    if (may_lack_room(task)) {
        cups_log(LEVEL_ERROR, "the renderer made no page, and the disk with %s is nearly full",
                 path_parent(task->arena, task->folder));
        return EXIT_FAILURE;
    }

    /* A job may rightly have no page, as with a range beyond its end, but then Ghostscript is not even run. */
    if (status == EXIT_SUCCESS && attempt->ran_ghostscript) {
        cups_log(LEVEL_ERROR, "the renderer made no page; the document may be damaged");
        return EXIT_FAILURE;
    }
    return status;
}

/* Waits for the programs, and returns the exit status for cupsd. */
static int finish_attempt(Attempt *attempt, OutputResult output, const Error *err) {
    if (output != OUTPUT_DONE) {
        cups_log(LEVEL_ERROR, "%s", err->message);
        pipeline_wait(&attempt->pipeline, LEVEL_ERROR);
        return EXIT_FAILURE;
    }

    int status = pipeline_wait(&attempt->pipeline, LEVEL_ERROR);
    if (attempt->has_page || pipeline_is_cancelled())
        return status;
    return status_without_page(attempt, status);
}

RenderResult rendering_run(const RenderTask *task) {
    Attempt attempt = {.task = task, .invocation = task->invocation};
    Error err;

    /* Even a job that is not converted needs the wrapper, which guards against a full disk. */
    _cleanup_(gs_wrapper_done) GsWrapper wrapper = GS_WRAPPER_NONE;
    bool has_wrapper = gs_wrapper_install(task->folder, &wrapper, &err) >= 0;

    if (task->obstacle)
        attempt_give_up(&attempt, task->obstacle);
    else if (!has_wrapper)
        attempt_give_up(&attempt, err.message);
    else if (task->chain->is_picture)
        picture_job_prepare(&attempt);

    OutputResult output = run_attempt(&attempt, &wrapper, &err);
    if (needs_marked_pages(&attempt)) {
        pipeline_wait(&attempt.pipeline, LEVEL_SILENT);
        attempt.has_marked_pages = true;
        attempt.invocation = task->invocation;
        attempt.invocation.file = plan_job_marked_document(task->arena, &task->context);
        output = run_attempt(&attempt, &wrapper, &err);
    }

    if (output == OUTPUT_UNUSABLE && attempt_goes_by_guide(&attempt) && !pipeline_is_cancelled()) {
        pipeline_abandon(&attempt.pipeline);
        picture_job_prepare_without_guide(&attempt, err.message);
        output = run_attempt(&attempt, &wrapper, &err);
    }

    if (output == OUTPUT_UNUSABLE) {
        pipeline_wait(&attempt.pipeline, LEVEL_WARNING);
        if (pipeline_is_cancelled())
            return (RenderResult){.status = EXIT_SUCCESS};

        attempt_give_up(&attempt, err.message);
        attempt.invocation = task->invocation;
        output = run_attempt(&attempt, &wrapper, &err);
    }

    if (attempt_is_held(&attempt))
        return (RenderResult){.hold_reason = arena_strdup(task->arena, attempt.plan.notice)};
    return (RenderResult){.status = finish_attempt(&attempt, output, &err), .printed = attempt.has_page};
}
