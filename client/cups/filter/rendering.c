#include "client/cups/filter/rendering.h"

#include <fcntl.h>
#include <poll.h>

#include "base/file.h"
#include "client/cups/filter/converted-mark.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/gs-wrapper.h"
#include "client/cups/filter/log-gate.h"
#include "client/document/format.h"
#include "client/render/cmyk-tiff.h"
#include "client/render/ghostscript.h"
#include "client/render/job-folder.h"
#include "client/render/raster-converter.h"

#define FILE_SEPARATIONS "separations.jpg"
#define STREAM_BUFFER_SIZE (64 * KIB)
/* A raster of no more bytes than this has no page. */
#define STREAM_START_MAX 12

/* One run of the programs. */
typedef struct Attempt {
    const Rendering *rendering;
    Invocation invocation;
    Pipeline pipeline;
    RenderParams orders;
    bool decided;
    bool ran_ghostscript;
    bool has_page;
    int raster;
    LogGate gate;
    const GsWrapper *stand_in;
} Attempt;

/* A black square of 128 pixels; a smaller one may be scaled to nothing. */
static const uint8_t blank_png[] = {
    0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0x00, 0x00, 0x00, 0x0d, 0x49, 0x48, 0x44, 0x52, 0x00,
    0x00, 0x00, 0x80, 0x00, 0x00, 0x00, 0x80, 0x01, 0x00, 0x00, 0x00, 0x00, 0xeb, 0x45, 0x5c, 0x66, 0x00,
    0x00, 0x00, 0x19, 0x49, 0x44, 0x41, 0x54, 0x78, 0xda, 0x63, 0x60, 0x18, 0x05, 0xa3, 0x60, 0x14, 0x8c,
    0x82, 0x51, 0x30, 0x0a, 0x46, 0xc1, 0x28, 0xa0, 0x2f, 0x00, 0x00, 0x08, 0x80, 0x00, 0x01, 0xc3, 0x57,
    0xcc, 0x1d, 0x00, 0x00, 0x00, 0x00, 0x49, 0x45, 0x4e, 0x44, 0xae, 0x42, 0x60, 0x82};

static FILE *open_stream(int fd, const char *mode) {
    return fdopen(fcntl(fd, F_DUPFD_CLOEXEC, 5), mode);
}

static void add_setting(Arena *arena, Invocation *invocation, const char *name, const char *value) {
    Strings environment = {0};
    FOREACH (setting, &invocation->environment)
        LIST_PUSH(arena, &environment, *setting);
    LIST_PUSH(arena, &environment, arena_printf(arena, "%s=%s", name, value));
    invocation->environment = environment;
}

static void start(Attempt *a) {
    int ends[2] = {-1, -1};
    a->pipeline = (Pipeline){.programs = a->rendering->chain->front};
    a->pipeline.failed = !raster_pipe(ends);
    lseek(a->rendering->input, 0, SEEK_SET);
    if (!a->pipeline.failed)
        pipeline_start(&a->pipeline, &a->invocation, a->rendering->input, ends[1]);
    closep(&ends[1]);
    a->raster = ends[0];
}

/* An image's header comes only when all of it is decoded, but a blank one with the same options has the same.
 */
static bool probe(const Rendering *r, Invocation invocation, RasterFormat *ret) {
    Attempt a = {.rendering = r, .invocation = invocation};
    RasterReader reader;
    RasterPage page;
    a.invocation.file = path_join(r->arena, r->commission.folder, "blank.png");
    a.invocation.silent = true;
    add_setting(r->arena, &a.invocation, "CONTENT_TYPE", "image/png");
    /* What a killed program leaves goes with the folder. */
    add_setting(r->arena, &a.invocation, "TMPDIR", r->commission.folder);
    invocation_add_option(r->arena, &a.invocation, "cm-calibration");
    if (job_file_write(a.invocation.file, (Span){blank_png, sizeof blank_png}, &(Error){0}) < 0)
        return false;
    start(&a);
    _cleanup_(fclosep) FILE *file = fdopen(a.raster, "r");
    bool found = file && raster_open(&reader, file) && raster_read_page(&reader, &page);
    pipeline_abandon(&a.pipeline);
    if (found)
        *ret = page.form;
    return found;
}

static void give_up(Attempt *a, const char *cause) {
    a->orders = orders_to_give_up(&a->rendering->commission, cause);
    a->decided = true;
}

static RenderParams checked_orders(const JobContext *commission, const RasterFormat *form) {
    Error err;
    RenderParams orders = orders_make(commission, form);
    if (orders.method == METHOD_ON_RASTER && recolour_check(&orders, commission->folder, &err) < 0)
        return orders_to_give_up(commission, err.message);
    return orders;
}

/* What would become of another file of the job, which is rendered in the same form. */
static RenderParams rehearse_file(const Rendering *r, const char *path, const RasterFormat *form) {
    Format format = document_recognize_file(path);
    JobContext commission = r->commission;
    Error err;
    commission.document = path;
    commission.image = format_is_document(format) && format != FORMAT_PDF;
    commission.own_raster = false;
    commission.converted = converted_mark_is_in(path);
    commission.quiet = true;

    RenderParams orders = checked_orders(&commission, form);
    const char *jpeg = path_join(r->arena, commission.folder, FILE_SEPARATIONS);
    if (orders.method == METHOD_ON_RASTER && cmyk_tiff_to_jpeg(path, jpeg, &err) < 0)
        orders = orders_to_give_up(&commission, err.message);
    job_folder_empty(commission.folder);
    return orders;
}

static void decide(Attempt *a, const JobContext *commission, const RasterFormat *form) {
    bool is_first_decision = !a->decided;
    a->decided = true;
    FOREACH (path, &a->rendering->other_files) {
        if (!is_first_decision)
            break;
        a->orders = rehearse_file(a->rendering, *path, form);
        if (a->orders.doubtful)
            return;
    }
    a->orders = checked_orders(commission, form);
}

/* For a raster that is taken as sRGB or its greys, whatever the document had. */
static void decide_as_rendered(Attempt *a, const RasterFormat *form) {
    JobContext commission = a->rendering->commission;
    commission.document = NULL;
    commission.image = true;
    decide(a, &commission, form);
}

static bool delivers_carrier(const Attempt *a) {
    RasterFormat form;
    return probe(a->rendering, a->invocation, &form) && raster_format_holds(&form, a->orders.carrier);
}

/* A last option in the PPD has the renderer deliver the picture's own kind of values. */
static int ask_for_carrier(Attempt *a, Error *err) {
    _cleanup_(buffer_done) Buffer ppd = {0};
    const Rendering *r = a->rendering;
    RasterFormat form = raster_format_for_model(&a->orders.form, a->orders.carrier);
    const char *path = path_join(r->arena, r->commission.folder, "carrier.ppd");
    /* cups-filters 1 cannot make 16 bits of a picture. */
    if (raster_format_holds(&a->orders.form, a->orders.carrier) && form.bits == 8)
        return 0;
    buffer_add(&ppd, r->stock_ppd.data, r->stock_ppd.size);
    buffer_printf(&ppd,
                  "\n*ColorDevice: True\n*OpenUI *IccmatchCarrier: PickOne\n*OrderDependency: 9999 PageSetup "
                  "*IccmatchCarrier\n"
                  "*DefaultIccmatchCarrier: Own\n*IccmatchCarrier Own: \"<</cupsColorSpace %u/cupsColorOrder %u"
                  "/cupsBitsPerColor %u>>setpagedevice\"\n*CloseUI: *IccmatchCarrier\n",
                  form.space, form.order, 8U);
    add_setting(r->arena, &a->invocation, "PPD", path);
    int status = ppd.failed ? error_memory(err) : job_file_write(path, buffer_span(&ppd), err);
    /* cups-filters 2 goes by these options. For a driverless printer it offers only what the PPD lists. */
    if (raster_format_model(&a->orders.form) == MODEL_GREY && a->orders.carrier != MODEL_GREY)
        invocation_add_option(r->arena, &a->invocation, "print-color-mode=color");
    if (a->orders.carrier != MODEL_GREY)
        invocation_add_option(r->arena, &a->invocation,
                              a->orders.carrier == MODEL_RGB ? "pwg-raster-document-type=srgb_8"
                                                             : "pwg-raster-document-type=cmyk_8");
    /* Ghostscript is told by its arguments. */
    if (status < 0 || r->chain->by_ghostscript)
        return status;
    return delivers_carrier(a)
               ? 0
               : error_set(err, -EDOM, "the renderer does not keep the picture's own colour values");
}

static int keep_own_values(Attempt *a, Error *err) {
    const Rendering *r = a->rendering;
    const char *jpeg = path_join(r->arena, r->commission.folder, FILE_SEPARATIONS);
    int status = cmyk_tiff_to_jpeg(r->commission.document, jpeg, err);
    if (status > 0) {
        a->invocation.file = jpeg;
        add_setting(r->arena, &a->invocation, "CONTENT_TYPE", "image/jpeg");
    }
    return status < 0 ? status : ask_for_carrier(a, err);
}

static void prepare_image(Attempt *a) {
    const Rendering *r = a->rendering;
    RasterFormat form;
    Error err;
    if (!probe(r, r->invocation, &form)) {
        give_up(a, "the renderer shows no page for these options");
        return;
    }
    decide(a, &r->commission, &form);
    int status = a->orders.method == METHOD_ON_RASTER ? keep_own_values(a, &err) : 0;
    if (status == -EDOM && raster_format_holds(&form, MODEL_GREY)) {
        cups_log("WARNING", "%s, so CUPS turns them into sRGB first", err.message);
        a->invocation = r->invocation;
        decide_as_rendered(a, &form);
        status = a->orders.method == METHOD_ON_RASTER ? ask_for_carrier(a, &err) : 0;
    }
    if (status < 0)
        give_up(a, err.message);
    if (a->orders.method == METHOD_STOCK)
        a->invocation = r->invocation;
    else
        invocation_add_option(r->arena, &a->invocation, "cm-calibration");
}

static bool must_hold(const Attempt *a) {
    return a->orders.doubtful && a->rendering->commission.strict;
}

/* Serves the stand-in for Ghostscript until raster comes, or is known not to. */
static void await_raster(Attempt *a) {
    const Rendering *r = a->rendering;
    struct pollfd fds[] = {{.fd = a->raster, .events = POLLIN},
                           {.fd = a->stand_in->question, .events = POLLIN}};
    for (int ready; (ready = poll(fds, ELEMENTSOF(fds), -1)) < 0 || !fds[0].revents;) {
        if (ready <= 0)
            continue;
        Strings stock = gs_wrapper_receive(a->stand_in, r->arena);
        a->ran_ghostscript = true;
        RasterFormat form = ghostscript_form(&stock);
        if (!a->decided)
            decide(a, &r->commission, &form);

        _cleanup_(arena_done) Arena scratch = {0};
        Strings arguments = ghostscript_arguments(&scratch, &stock, &a->orders, r->commission.folder);
        if (scratch.failed) {
            give_up(a, "Ghostscript cannot be told of the profiles");
            arguments = stock;
        }

        /* Without arguments, the stand-in ends and nothing is rendered. */
        gs_wrapper_reply(a->stand_in, must_hold(a) ? &(Strings){0} : &arguments);
        if (must_hold(a))
            return;
    }
}

/* Another renderer than Ghostscript has made the page, in sRGB unless it was told otherwise. */
static void decide_on_raster(Attempt *a, const RasterFormat *form) {
    if (a->rendering->stock_has_profiles || !raster_format_holds(form, MODEL_GREY))
        give_up(a, "the renderer is not Ghostscript, and its raster is not plain sRGB");
    else
        decide_as_rendered(a, form);
}

static bool is_converting(const RenderParams *orders) {
    return orders->method == METHOD_BY_RENDERER || orders->method == METHOD_ON_RASTER;
}

/* From here on, the attempt cannot be taken back. Returns where the raster goes. */
static int open_output(Attempt *a) {
    bool converted = is_converting(&a->orders) || a->rendering->commission.converted;
    log_gate_open(&a->gate);
    return driver_stage_start(a->rendering->drivers, a->orders.correction, converted);
}

/* A reader that has gone has its own status to give. */
static int check_output(int64_t status, Error *err) {
    if (status >= 0 || status == -EPIPE)
        return 0;
    return error_set(err, -EIO, "cannot pass the pages on: %s", strerror((int)-status));
}

static int pass_unchanged(Attempt *a, Error *err) {
    int64_t size = relay(a->raster, open_output(a));
    a->has_page = size < 0 || size > STREAM_START_MAX;
    return check_output(size, err);
}

static int copy_rest(Attempt *a, FILE *in, FILE *out) {
    uint8_t piece[STREAM_BUFFER_SIZE];
    if (a->orders.method == METHOD_BY_RENDERER)
        return fflush(out) == 0 ? (int)MIN(relay(a->raster, fileno(out)), 0) : negative_errno();

    for (size_t size; (size = fread(piece, 1, sizeof piece, in)) > 0;)
        if (fwrite(piece, size, 1, out) != 1)
            return negative_errno();
    return fflush(out) == 0 ? 0 : negative_errno();
}

/* Fails with -EAGAIN, before anything is written, if our changes have kept the renderer from making its page.
 */
static int pass_on(Attempt *a, Error *err) {
    RasterReader reader;
    RasterPage page;
    if (a->decided && !is_converting(&a->orders))
        return must_hold(a) ? 0 : pass_unchanged(a, err);

    _cleanup_(fclosep) FILE *in = open_stream(a->raster, "r");
    if (!in)
        return error_memory(err);
    /* Unbuffered, so that the rest can be spliced. */
    if (a->orders.method == METHOD_BY_RENDERER)
        setvbuf(in, NULL, _IONBF, 0);
    a->has_page = raster_open(&reader, in) && raster_read_page(&reader, &page);
    if (a->has_page && !a->decided)
        decide_on_raster(a, &page.form);

    if (is_converting(&a->orders) && !a->has_page)
        return error_set(err, -EAGAIN, "the renderer makes no page with the profile");
    if (a->orders.method == METHOD_ON_RASTER && !raster_format_holds(&page.form, a->orders.carrier))
        return error_set(err, -EAGAIN, "the renderer does not keep the job's own colour values");
    if (must_hold(a))
        return 0;

    _cleanup_(fclosep) FILE *out = open_stream(open_output(a), "w");
    if (!out)
        return error_errno(err, "pass on", "the pages");
    if (is_converting(&a->orders))
        cups_log("NOTICE", "%s", a->orders.notice);
    fwrite(reader.start, 1, reader.start_size, out);

    if (a->orders.method == METHOD_ON_RASTER) {
        int r = recolour(&a->orders, a->rendering->commission.folder, &reader, &page, out, err);
        return r < 0 ? r : check_output(ferror(out) ? negative_errno() : 0, err);
    }
    if (a->has_page)
        raster_write_page(out, reader.kind, &page);
    return check_output(copy_rest(a, in, out), err);
}

static int run_attempt(Attempt *a, Error *err) {
    const Rendering *r = a->rendering;
    if (must_hold(a))
        return 0;

    a->gate = log_gate_new();
    a->invocation.log = a->gate.input;
    if (a->stand_in->question >= 0)
        add_setting(r->arena, &a->invocation, "PATH",
                    arena_printf(r->arena, "%s:%s", r->folder, text_or(getenv("PATH"), "/usr/bin:/bin")));
    start(a);
    await_raster(a);
    int status = pass_on(a, err);

    closep(&a->raster);
    if (must_hold(a))
        pipeline_abandon(&a->pipeline);
    log_gate_finish(&a->gate);
    return status;
}

/* The stock filters make several copies of the document, and may take one that did not fit for an empty one. */
static bool may_lack_room(const Rendering *r) {
    struct stat document = {0};
    if (r->commission.document)
        stat(r->commission.document, &document);
    return job_folder_free_space(r->folder) < 4 * (uint64_t)document.st_size + 16 * MIB;
}

/* Returns the exit status for cupsd. status is what the attempt gave. */
static int conclude(Attempt *a, int status, const Error *err) {
    if (status < 0)
        cups_log("ERROR", "%s", err->message);
    int result = pipeline_wait(&a->pipeline, "ERROR");
    if (status < 0)
        return EXIT_FAILURE;

    if (a->has_page || pipeline_is_cancelled())
        return result;
    if (may_lack_room(a->rendering)) {
        cups_log("ERROR", "the renderer made no page, and the disk with %s is nearly full",
                 path_parent(a->rendering->arena, a->rendering->folder));
        return EXIT_FAILURE;
    }

    /* A job may rightly have no page, as with a range beyond its end, but then Ghostscript is not even run. */
    if (result == EXIT_SUCCESS && a->ran_ghostscript) {
        cups_log("ERROR", "the renderer made no page; the document may be damaged");
        return EXIT_FAILURE;
    }
    return result;
}

RenderingResult rendering_run(const Rendering *r) {
    _cleanup_(gs_wrapper_done) GsWrapper stand_in = GS_WRAPPER_NONE;
    Attempt a = {.rendering = r, .invocation = r->invocation, .stand_in = &stand_in};
    Error err;
    /* Even a job that is not converted needs the stand-in, which guards against a full disk. */
    int intercepted = gs_wrapper_install(r->folder, &stand_in, &err);
    if (r->obstacle || intercepted < 0)
        give_up(&a, text_or(r->obstacle, err.message));
    else if (r->chain->image)
        prepare_image(&a);

    int status = run_attempt(&a, &err);
    if (status == -EAGAIN) {
        pipeline_wait(&a.pipeline, "WARNING");
        if (pipeline_is_cancelled())
            return (RenderingResult){.status = EXIT_SUCCESS};
        give_up(&a, err.message);
        a.invocation = r->invocation;
        status = run_attempt(&a, &err);
    }

    if (must_hold(&a))
        return (RenderingResult){.hold_reason = arena_strdup(r->arena, a.orders.notice)};
    return (RenderingResult){.status = conclude(&a, status, &err), .printed = a.has_page};
}
