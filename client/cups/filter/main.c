/* iccmatch-cups stands where CUPS's filters stood. It runs them as cupsd would, and changes the colours
 * between. */
#include <fcntl.h>
#include <signal.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/filter/chosen-paper.h"
#include "client/cups/filter/hold.h"
#include "client/cups/filter/pipes.h"
#include "client/cups/filter/rendering.h"
#include "client/cups/filter/workspace.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/circumstances.h"
#include "client/cups/queue/paper-options.h"
#include "client/job/decide.h"

#define START_SIZE 16

/* These are the positions of a filter's arguments. */
typedef enum FilterArgument {
    ARGUMENT_QUEUE,
    ARGUMENT_JOB_ID,
    ARGUMENT_USER,
    ARGUMENT_TITLE,
    ARGUMENT_COPIES,
    ARGUMENT_OPTIONS,
    ARGUMENT_FILE, /* without it, the document is the standard input */
    N_ARGUMENTS,
} FilterArgument;

/* One run of the filter, for one file of a job. */
typedef struct FilterRun {
    Arena arena;
    Invocation invocation;
    const char *ppd_path;
    Buffer ppd;
    Hold hold;
    Workspace workspace;
    StockChain chain;
    SpooledPicture picture;
    JobContext context;
    ChosenPaper paper;
    JobReport report;
} FilterRun;

static void filter_run_done(FilterRun *run) {
    spooled_picture_done(&run->picture);
    workspace_done(&run->workspace);
    buffer_done(&run->ppd);
    arena_done(&run->arena);
}

static int copy_input(const FilterRun *run) {
    const char *file = run->invocation.file;
    _cleanup_(closep) int fd = file ? open(file, O_RDONLY | O_CLOEXEC) : -1;

    int input = fd >= 0 ? fd : run->workspace.input;
    return relay(input, STDOUT_FILENO) >= 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* Runs all of the stock programs with nothing in between. Returns the exit status for cupsd. */
static int print_without_colour(FilterRun *run) {
    invocation_add_options(&run->arena, &run->invocation, run->paper.options);

    Pipeline all = {0};
    FOREACH (program, &run->chain.to_raster)
        LIST_PUSH(&run->arena, &all.programs, *program);
    FOREACH (program, &run->chain.to_printer)
        LIST_PUSH(&run->arena, &all.programs, *program);
    if (all.programs.count == 0)
        return copy_input(run);

    pipeline_start(&all, &run->invocation, run->workspace.input, STDOUT_FILENO);
    return pipeline_wait(&all, LEVEL_ERROR);
}

static void set_renderer_environment(const FilterRun *run, RenderTask *task) {
    invocation_set_variable(task->arena, &task->invocation, "PPD", run->workspace.stock_ppd_path);
    if (run->chain.by_universal)
        invocation_set_variable(task->arena, &task->invocation, "CONTENT_TYPE", run->chain.type);

    /* Where colord has something of its own to tell the renderer, the bridge stays away or loses. Elsewhere
     * colord could only give one of the bridge's offers, which are not for the renderer, so the way to it is
     * cut. */
    if (!task->stock_has_profiles && !task->context.circumstances.inhibited)
        invocation_set_variable(task->arena, &task->invocation, "DBUS_SYSTEM_BUS_ADDRESS",
                                "unix:path=/dev/null");
}

static RenderTask make_render_task(FilterRun *run, DriverStage *driver_stage) {
    const Workspace *workspace = &run->workspace;
    ColordDevice device = colord_device_of_queue(run->context.queue);

    RenderTask task = {
        .arena = &run->arena,
        .chain = &run->chain,
        .picture = &run->picture,
        .context = run->context,
        .invocation = run->invocation,
        .input = workspace->input,
        .driver_stage = driver_stage,
        .report = &run->report,
        .folder = workspace->folder,
        .stock_ppd = buffer_span(&workspace->stock_ppd),
        .stock_has_profiles =
            ppd_names_profiles(buffer_span(&run->ppd)) || device.has_choice || device.has_suggestion,
    };
    circumstances_add_colord(&task.context.circumstances, &device);

    const char *from_paper = paper_options_for_renderer(&run->arena, buffer_span(&run->ppd),
                                                        driver_stage->paper_options, run->paper.uncorrected);
    invocation_add_options(&run->arena, &task.invocation, from_paper);
    task.context.options = task.invocation.options;

    FOREACH (file, &run->hold.job.files)
        if (task.context.circumstances.strict && !streq(*file, workspace->document))
            LIST_PUSH(&run->arena, &task.other_files, *file);

    if (workspace->stock_ppd_path)
        set_renderer_environment(run, &task);
    else
        task.obstacle = workspace->no_room.message;
    return task;
}

/* Grey that was to go through the profile must not come out in colour if that fails. So such a run is given up
 * where a strict job would be held, which is before anything has gone out. */
static RenderResult render_and_print(FilterRun *run, bool neutral) {
    const ChosenPaper *paper = &run->paper;
    DriverStage driver_stage = {
        .pipeline.programs = run->chain.to_printer,
        .invocation = run->invocation,
        .paper_options =
            neutral ? arena_printf(&run->arena, "%s %s", paper->options, paper->for_neutral) : paper->options,
    };

    RenderTask task = make_render_task(run, &driver_stage);
    if (neutral && !decide_may_convert(&task.context.circumstances))
        return (RenderResult){.hold_reason = "it is not converted"};
    if (neutral) {
        task.context.circumstances.strict = true;
        task.context.circumstances.paper_conflict = (Explanation){0};
    }

    RenderResult result = rendering_run(&task);
    int driver_status = driver_stage_finish(&driver_stage);
    if (driver_status != EXIT_SUCCESS)
        result.status = driver_status;
    return result;
}

static RenderResult print_with_colour(FilterRun *run) {
    if (!isempty(run->paper.for_neutral)) {
        RenderResult result = render_and_print(run, /* neutral= */ true);
        if (!result.hold_reason)
            return result;

        cups_log(LEVEL_WARNING, "the paper's profile cannot give the greys, because %s", result.hold_reason);
    }

    return render_and_print(run, /* neutral= */ false);
}

static JobContext make_context(FilterRun *run) {
    Span ppd = buffer_span(&run->ppd);
    JobContext context = {
        .queue = text_or(getenv("PRINTER"), run->invocation.queue),
        .ppd_path = run->ppd_path,
        .options = run->invocation.options,
        .correction = menu_correction(&run->arena, ppd),
        .folder = run->workspace.colour_folder,
        .document = {.path = run->workspace.document, .is_picture = run->chain.is_picture},
        .circumstances.strict = run->hold.state == HOLD_POSSIBLE,
    };

    /* cupsd has made a PDF of a raster by now, so a sender's mark is looked for in the job's own files. */
    circumstances_add_raster(&context.circumstances, &run->arena, ppd, getenv("CONTENT_TYPE"),
                             &run->hold.job.files);

    return context;
}

/* With the queue's own PPD, the universal filter would send PDF to a raster printer. And where the printer
 * could take PDF, no filter would make the copies. */
static bool needs_stock_ppd(const FilterRun *run) {
    bool has_copies = !streq(run->invocation.copies, "1");
    return run->chain.by_universal || (has_copies && run->workspace.makes_copies);
}

static RenderResult print_file(FilterRun *run) {
    const Workspace *workspace = &run->workspace;
    run->context = make_context(run);
    run->paper = chosen_paper(&run->context, buffer_span(&run->ppd));
    run->context.circumstances.paper_conflict = chosen_paper_conflict(&run->paper);
    if (*run->paper.label) {
        run->report.record.paper = run->paper.label;
        run->report.record.paper_is_loaded = run->paper.is_loaded;
    }

    bool lacks_room = !workspace->stock_ppd_path;
    Explanation no_room = {.code = "no-room", .text = workspace->no_room.message};
    const Explanation *hold_reason = decide_hold(&run->context.circumstances, lacks_room ? &no_room : NULL);
    if (hold_reason)
        return (RenderResult){.hold_reason = hold_reason->text};

    if (lacks_room && needs_stock_ppd(run)) {
        cups_log(LEVEL_ERROR, "%s", no_room.text);
        return (RenderResult){.status = EXIT_FAILURE};
    }

    if (workspace->folder && run->chain.to_raster.count > 0)
        return print_with_colour(run);

    if (lacks_room)
        cups_log(LEVEL_WARNING, "%s; printing as without iccmatch", no_room.text);
    return (RenderResult){.status = print_without_colour(run), .printed = true};
}

/* The whole picture is decoded before any program starts, so that nothing of a damaged one is printed. */
static int substitute_stand_in(FilterRun *run, Error *err) {
    if (!run->workspace.stock_ppd_path)
        return error_set(err, -ENOSPC, "%s", run->workspace.no_room.message);

    run->picture.reading = STOCK_CANNOT_READ;
    int r = spooled_picture_unpack(&run->picture, err);
    if (r < 0)
        return error_set(err, r, UNPRINTABLE_PICTURE "%s", err->message);

    spooled_picture_substitute(&run->picture, UNPACKED_STAND_IN, &run->arena, &run->invocation);
    return 0;
}

static int prepare_file(FilterRun *run, Error *err) {
    Span ppd = buffer_span(&run->ppd);
    int r = workspace_open(&run->workspace, &run->arena, ppd, run->invocation.file, err);
    if (r < 0)
        return r;

    uint8_t first_bytes[START_SIZE];
    Span start = workspace_read_start(&run->workspace, first_bytes, sizeof first_bytes);
    run->picture = (SpooledPicture){.path = run->workspace.document, .folder = run->workspace.folder};
    if (run->picture.path)
        run->picture.reading = stock_reading_of(run->picture.path);

    r = stock_chain_find(&run->arena, ppd, buffer_span(&run->workspace.stock_ppd), start, run->picture.reading,
                         &run->chain, err);
    if (r < 0 || !run->chain.needs_stand_in)
        return r;
    return substitute_stand_in(run, err);
}

/* Returns the exit status for cupsd. */
static int print_or_hold(FilterRun *run, const SpooledJob *job) {
    Error err;
    if (file_read(run->ppd_path, PPD_MAX, &run->ppd, &err) < 0) {
        cups_log(LEVEL_ERROR, "%s", err.message);
        return EXIT_FAILURE;
    }

    run->invocation.options = spooled_job_mend_options(&run->arena, job, run->invocation.options);
    run->hold = hold_begin(&run->arena, *job, buffer_span(&run->ppd), run->invocation.options);
    if (run->hold.state == HOLD_DECIDED)
        return hold_job(&run->hold, NULL);

    run->report = job_report_begin(&run->arena, *job);
    RenderResult result = {.status = EXIT_FAILURE};
    if (prepare_file(run, &err) < 0)
        cups_log(LEVEL_ERROR, "%s", err.message);
    else
        result = print_file(run);

    if (result.hold_reason) {
        job_report_hold(&run->report, result.hold_reason);
        return hold_job(&run->hold, result.hold_reason);
    }

    if (!pipeline_is_cancelled())
        job_report_finish(&run->report);
    hold_pass(&run->hold, result.printed);
    return result.status;
}

int main(int argc, char *argv[]) {
    const char *ppd_path = getenv("PPD");
    if (argc < ARGUMENT_FILE || argc > N_ARGUMENTS || !ppd_path) {
        fputs("Usage: iccmatch-cups JOB USER TITLE COPIES OPTIONS [FILE]\n"
              "CUPS runs this filter after 'iccmatch printer enable QUEUE'.\n",
              stderr);
        return EXIT_FAILURE;
    }

    signal(SIGPIPE, SIG_IGN);
    pipeline_catch_cancel();

    _cleanup_(filter_run_done) FilterRun run = {.ppd_path = ppd_path};
    run.invocation = (Invocation){
        .queue = argv[ARGUMENT_QUEUE],
        .job_id = argv[ARGUMENT_JOB_ID],
        .user = argv[ARGUMENT_USER],
        .title = argv[ARGUMENT_TITLE],
        .copies = argv[ARGUMENT_COPIES],
        .options = argv[ARGUMENT_OPTIONS],
        .file = argv[ARGUMENT_FILE],
    };
    SpooledJob job = spooled_job_find(&run.arena, argv[ARGUMENT_JOB_ID], argv[ARGUMENT_USER]);
    int status = print_or_hold(&run, &job);

    /* The signal may not be cupsd's, which would then take a job that was cut short for completed. */
    if (pipeline_is_cancelled())
        return EXIT_FAILURE;

    /* While cupsd answers a request, it reads our reason. If it noticed the failure first, it would only say
     * "Filter failed". */
    if (status != EXIT_SUCCESS)
        ippDelete(spooled_job_attributes(&job));
    return status;
}
