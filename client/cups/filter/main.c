/* iccmatch-cups: stands where CUPS's filters stood, runs them as cupsd would, and changes the colours between.
 */
#include <fcntl.h>
#include <limits.h>
#include <signal.h>

#include "base/file.h"
#include "client/cups/filter/chosen-paper.h"
#include "client/cups/filter/converted-mark.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/hold.h"
#include "client/cups/filter/rendering.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/colord-device.h"
#include "client/render/job-folder.h"

#define WITHOUT_COLORD "DBUS_SYSTEM_BUS_ADDRESS=unix:path=/dev/null"
#define START_SIZE 16

typedef struct Filter {
    Arena arena;
    Buffer ppd, stock;
    Invocation invocation;
    StockChain chain;
    JobContext commission;
    Hold hold;
    const char *folder;        /* NULL if none could be made */
    const char *colour_folder; /* within that */
    const char *stock_path; /* of the PPD as the stock filters are to see it; NULL if there is no room for it */
    Error no_room;
    const char *document;
    int input;
} Filter;

static void remove_folder(const char *folder) {
    if (!folder)
        return;
    job_folder_empty(folder);
    rmdir(folder);
}

static void filter_done(Filter *f) {
    remove_folder(f->colour_folder);
    remove_folder(f->folder);
    buffer_done(&f->ppd);
    buffer_done(&f->stock);
    arena_done(&f->arena);
}

/* The stock filters read the PPD's filter lines, to know what to make and who counts the pages. */
static int make_folder(Filter *f, Error *err) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/iccmatch-XXXXXX", text_or(getenv("TMPDIR"), "/tmp"));
    if (!mkdtemp(path))
        return error_errno(err, "create", path);
    f->folder = arena_strdup(&f->arena, path);

    f->colour_folder = path_join(&f->arena, path, "colour");
    if (mkdir(f->colour_folder, 0700) < 0)
        return error_errno(err, "create", f->colour_folder);

    const char *stock = path_join(&f->arena, path, "stock.ppd");
    int r = job_file_write(stock, buffer_span(&f->stock), err);
    if (r < 0)
        return r;
    f->stock_path = stock;
    return 0;
}

/* The document is read twice: for its colour spaces, and by the renderer. */
static int spool(Filter *f, Error *err) {
    f->document = path_join(&f->arena, f->folder, "input");
    f->input = open(f->document, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    return f->input < 0 || relay(STDIN_FILENO, f->input) < 0 ? error_errno(err, "spool to", f->document) : 0;
}

static int prepare(Filter *f, Error *err) {
    uint8_t start[START_SIZE];
    hook_hide(buffer_span(&f->ppd), &f->stock);
    /* The backend is told not to ask for copies of raster that stands for a PDF. */
    if (hook_forces_raster(buffer_span(&f->ppd)))
        buffer_add_text(&f->stock, "\n*cupsManualCopies: True\n");
    make_folder(f, &f->no_room);
    int r = !f->document && f->stock_path ? spool(f, err) : 0;
    if (r < 0)
        return r;

    _cleanup_(closep) int fd = f->document ? open(f->document, O_RDONLY | O_CLOEXEC) : -1;
    ssize_t size = fd < 0 ? 0 : read(fd, start, sizeof start);
    lseek(f->input, 0, SEEK_SET);
    return f->stock.failed ? error_memory(err)
                           : stock_chain_find(&f->arena, buffer_span(&f->ppd), buffer_span(&f->stock),
                                              (Span){start, (size_t)MAX(size, 0)}, &f->chain, err);
}

static int run_plainly(Filter *f) {
    Pipeline all = {0};
    FOREACH (program, &f->chain.front)
        LIST_PUSH(&f->arena, &all.programs, *program);
    FOREACH (program, &f->chain.back)
        LIST_PUSH(&f->arena, &all.programs, *program);
    if (all.programs.count == 0) {
        _cleanup_(closep) int fd = f->invocation.file ? open(f->invocation.file, O_RDONLY | O_CLOEXEC) : -1;
        return relay(fd < 0 ? f->input : fd, STDOUT_FILENO) >= 0 ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    pipeline_start(&all, &f->invocation, f->input, STDOUT_FILENO);
    return pipeline_wait(&all, "ERROR");
}

static Rendering plan_rendering(Filter *f, DriverStage *drivers) {
    ColordDevice device = colord_device_of_queue(f->commission.queue);
    f->commission.inhibited = device.inhibited;
    f->commission.switched_off = device.switched_off;
    f->commission.options = f->invocation.arguments[5];
    Rendering r = {.arena = &f->arena,
                   .chain = &f->chain,
                   .commission = f->commission,
                   .invocation = f->invocation,
                   .folder = f->folder,
                   .stock_ppd = buffer_span(&f->stock),
                   .stock_has_profiles =
                       ppd_names_profiles(buffer_span(&f->ppd)) || device.has_choice || device.has_suggestion,
                   .input = f->input,
                   .drivers = drivers};
    FOREACH (file, &f->hold.files)
        if (f->commission.strict && !streq(*file, f->document))
            LIST_PUSH(&f->arena, &r.other_files, *file);

    if (!f->stock_path) {
        r.obstacle = f->no_room.message;
        return r;
    }

    LIST_PUSH(&f->arena, &r.invocation.environment, arena_printf(&f->arena, "PPD=%s", f->stock_path));
    if (f->chain.universal)
        LIST_PUSH(&f->arena, &r.invocation.environment,
                  arena_printf(&f->arena, "CONTENT_TYPE=%s", f->chain.type));
    /* Where colord has something of its own to tell the renderer, the bridge stays away or loses. Elsewhere it
     * could only give one of the bridge's offers, which are not for the renderer. */
    if (!r.stock_has_profiles && !device.inhibited)
        LIST_PUSH(&f->arena, &r.invocation.environment, WITHOUT_COLORD);
    return r;
}

static RenderingResult run_with_colour(Filter *f, const ChosenPaper *paper) {
    DriverStage drivers = {{.programs = f->chain.back}, f->invocation, .paper_options = paper->options};
    /* A choice's code may set the page's header. */
    invocation_add_option(&f->arena, &f->invocation, paper->uncorrected ? f->commission.correction : NULL);
    invocation_add_option(&f->arena, &f->invocation, paper->options);
    Rendering rendering = plan_rendering(f, &drivers);
    RenderingResult result = rendering_run(&rendering);
    int back = driver_stage_finish(&drivers);
    if (back != EXIT_SUCCESS)
        result.status = back;
    return result;
}

/* With the queue's own PPD, the universal filter would send PDF to a raster printer. Where the printer could
 * take PDF, no filter would make the copies. */
static bool needs_stock_ppd(const Filter *f) {
    bool has_copies = !streq(f->invocation.arguments[4], "1");
    return f->chain.universal || (has_copies && hook_forces_raster(buffer_span(&f->ppd)));
}

static RenderingResult run_without_colour(Filter *f, const ChosenPaper *paper) {
    if (!f->stock_path)
        cups_log("WARNING", "%s; printing as without iccmatch", f->no_room.message);
    invocation_add_option(&f->arena, &f->invocation, paper->options);
    return (RenderingResult){.status = run_plainly(f), .printed = true};
}

/* cupsd has made a PDF of the raster by now, so the mark is looked for in the job's own files. */
static bool is_converted_by_client(Filter *f) {
    if (!type_is_raster(getenv("CONTENT_TYPE")))
        return false;

    Strings files = spooled_job_files(&f->arena, &f->hold.job);
    FOREACH (file, &files)
        if (converted_mark_is_in(*file))
            return true;
    return false;
}

static RenderingResult run(Filter *f, const char *ppd) {
    Span text = buffer_span(&f->ppd);
    const char *options = f->invocation.arguments[5];
    f->commission = (JobContext){.ppd = ppd,
                                 .queue = text_or(getenv("PRINTER"), f->invocation.arguments[0]),
                                 .options = options,
                                 .folder = f->colour_folder,
                                 .document = f->document,
                                 .image = f->chain.image,
                                 .own_raster = f->chain.own_raster,
                                 .converted = is_converted_by_client(f),
                                 .strict = f->hold.course == COURSE_OPEN,
                                 .correction = menu_correction(&f->arena, text)};
    ChosenPaper paper = chosen_paper(&f->commission, text);
    if (f->commission.strict && !f->stock_path)
        return (RenderingResult){.hold_reason = f->no_room.message};
    if (f->commission.strict && *paper.contradiction)
        return (RenderingResult){.hold_reason = arena_strdup(&f->arena, paper.contradiction)};

    if (!f->stock_path && needs_stock_ppd(f)) {
        cups_log("ERROR", "%s", f->no_room.message);
        return (RenderingResult){.status = EXIT_FAILURE};
    }

    bool renders = f->folder && f->chain.front.count > 0;
    return renders ? run_with_colour(f, &paper) : run_without_colour(f, &paper);
}

/* Returns the exit status for cupsd, or a negative errno. */
static int filter_file(Filter *f, SpooledJob job, const char *ppd, Error *err) {
    int r = file_read(ppd, PPD_MAX, &f->ppd, err);
    if (r < 0)
        return r;

    f->invocation.arguments[5] = spooled_job_mend_options(&f->arena, &job, f->invocation.arguments[5]);
    f->hold = hold_begin(&f->arena, job, buffer_span(&f->ppd), f->invocation.arguments[5]);
    if (f->hold.course == COURSE_HELD)
        return hold_job(&f->hold, NULL);

    r = prepare(f, err);
    RenderingResult result = r < 0 ? (RenderingResult){.status = r} : run(f, ppd);
    if (result.hold_reason)
        return hold_job(&f->hold, result.hold_reason);

    hold_pass(&f->hold, result.printed);
    return result.status;
}

int main(int argc, char *argv[]) {
    _cleanup_(filter_done) Filter f = {.input = STDIN_FILENO, .document = argc == 7 ? argv[6] : NULL};
    const char *ppd = getenv("PPD");
    Error err;
    if (argc < 6 || argc > 7 || !ppd) {
        fputs("Usage: iccmatch-cups JOB USER TITLE COPIES OPTIONS [FILE]\nCUPS runs this filter after "
              "'iccmatch printer enable QUEUE'.\n",
              stderr);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < ELEMENTSOF(f.invocation.arguments); i++)
        f.invocation.arguments[i] = argv[i];
    f.invocation.file = f.document;
    signal(SIGPIPE, SIG_IGN);
    pipeline_catch_cancel();

    SpooledJob job = {.id = argv[1], .owner = argv[2]};
    int status = filter_file(&f, job, ppd, &err);
    if (status < 0)
        cups_log("ERROR", "%s", err.message);
    /* The signal may not be cupsd's, which would then take a job that was cut short for completed. */
    if (pipeline_is_cancelled())
        return EXIT_FAILURE;

    /* While cupsd answers, it reads the reason. If it noticed the failure first, it would say "Filter failed".
     */
    if (status != EXIT_SUCCESS)
        ippDelete(spooled_job_ask(spooled_job_request(&job, IPP_OP_GET_JOB_ATTRIBUTES)));
    return status < 0 ? EXIT_FAILURE : status;
}
