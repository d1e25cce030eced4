#include "client/cups/queue/dry-run.h"

#include "base/text.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/circumstances.h"
#include "client/cups/queue/job-paper.h"
#include "client/cups/queue/server.h"
#include "client/cups/queue/simulate.h"
#include "client/document/input.h"
#include "client/job/decide.h"
#include "client/render/raster.h"
#include "client/render/stock-reading.h"

#define TEXT_JUDGED_WITHIN 1024
#define GZIP_MAGIC "\x1f\x8b"
#define UNKNOWN_FORMAT "CUPS does not know the file's format, and refuses it or sends its bytes to the printer"

/* lp sends all of these with a job. They are the server's defaults, overlaid by the machine's and the user's
 * lpoptions files. */
static const char *saved_options(Arena *arena, const char *queue) {
    cups_dest_t *destination = cupsGetNamedDest(CUPS_HTTP_DEFAULT, queue, NULL);
    if (!destination)
        return "";

    Pairs options = {0};
    for (int i = 0; i < destination->num_options; i++) {
        const cups_option_t *option = &destination->options[i];
        if (!isempty(option->value))
            LIST_PUSH(arena, &options, (Pair){option->name, option->value});
    }

    const char *text = options_text(arena, &options);
    cupsFreeDests(1, destination);
    return text;
}

/* Returns the options with which lp would submit the job. */
static const char *submitted_options(Arena *arena, const Queue *queue, const DryRunRequest *request) {
    bool has_saved_options = !request->for_any_user && !queue->is_ppd_only;
    const char *saved = has_saved_options ? saved_options(arena, queue->name) : "";
    const char *options = arena_printf(arena, "%s %s", saved, request->typed);

    bool names_paper = menu_chosen_paper(arena, (Span){0}, request->typed) != NULL;
    if (request->all_media && !names_paper)
        return arena_printf(arena, "%s " OPTION_PAPER "=" CHOICE_AUTO, options);
    return options;
}

static JobCircumstances circumstances_of_queue(Arena *arena, const Queue *queue, const char *options) {
    const char *passed = options_as_passed(arena, queue, options);
    JobCircumstances circumstances = {.strict = job_is_strict(buffer_span(&queue->text), passed)};

    /* This machine's colord knows nothing of another machine's queues. */
    if (!queue->is_ppd_only && server_is_local()) {
        ColordDevice device = colord_device_of_queue(queue->name);
        circumstances_add_colord(&circumstances, &device);
    }
    return circumstances;
}

/* As in the filter, a job that names no paper goes on without the list of them. */
static int set_up_paper(const ServiceProxy *service, Arena *arena, const Queue *queue, const char *submitted,
                        DryRun *run, Error *err) {
    PaperInfos papers;
    int r = service_list_papers(service, arena, queue->name, &papers, err);
    if (r < 0 &&
        menu_chosen_paper(arena, buffer_span(&queue->text), options_as_passed(arena, queue, submitted)))
        return r;

    if (run->request.all_media)
        FOREACH (paper, &papers)
            paper->loaded = false;
    return paper_options_for_job(service, arena, queue, &papers, submitted, &run->paper, err);
}

/* As in the filter, a monochrome job is set to colour only if it then gets its paper's profile. */
static void try_neutral(const ServiceProxy *service, Arena *arena, const Queue *queue, DryRun *run) {
    const char *options = arena_printf(arena, "%s %s", run->options, run->paper.for_neutral);
    Job job = job_simulate(arena, queue, options);

    _cleanup_(resolved_job_done) ResolvedJob resolved = {0};
    resolve_job(service, &job, &run->circumstances, &run->document, &resolved);
    if (resolved.plan.profile) {
        run->options = options;
        run->job = job;
    }
}

/* CUPS takes a file that it does not recognise for the printer's own data. It unpacks gzip first. */
static bool is_unknown_data(const char *file) {
    _cleanup_(input_close) DocumentFile input;
    if (input_open(file, 0, &input, &(Error){0}) < 0 || format_is_document(document_recognise(input.bytes)))
        return false;

    Span start = span_slice(input.bytes, 0, TEXT_JUDGED_WITHIN);
    const char *name = foreign_format_name(start);
    bool has_filter = text_in_list(name, "PostScript Netpbm SGI") || streq(name, "Sun raster") ||
                      raster_mime_type(start) || span_matches(start, 0, GZIP_MAGIC, strlen(GZIP_MAGIC));
    return !has_filter && start.data && memchr(start.data, 0, start.size);
}

/* Returns why the file would not reach the filter. A queue that is not enabled, or is only a PPD, is shown as
 * it would be once it is. */
static Explanation explain_bypass(Arena *arena, const Queue *queue, const char *file) {
    DocumentFormat format = document_recognise_file(file);
    bool needs_decoding = stock_reading_of(file) == STOCK_CANNOT_READ;
    bool needs_added_type = needs_decoding && format != FORMAT_JPEG && format != FORMAT_TIFF;

    if (needs_added_type && !queue->is_ppd_only && queue_is_enabled(queue) && !queue->takes_added_types)
        return EXPLAIN(arena, "format-unknown-to-cups", UNKNOWN_FORMAT "; " ADDED_TYPES_REMEDY);
    if (!needs_decoding && is_unknown_data(file))
        return EXPLAIN(arena, "format-unknown", UNKNOWN_FORMAT);
    return (Explanation){0};
}

int dry_run_prepare(const ServiceProxy *service, Arena *arena, const Queue *queue, const DryRunRequest *request,
                    DryRun *run, Error *err) {
    const char *file = request->file;
    if (file && access(file, R_OK) < 0)
        return error_errno(err, "read", file);

    run->request = *request;
    const char *submitted = submitted_options(arena, queue, request);
    int r = set_up_paper(service, arena, queue, submitted, run, err);
    if (r < 0)
        return r;

    Span ppd = buffer_span(&queue->text);
    const char *from_paper = paper_options_for_renderer(arena, ppd, run->paper.options, run->paper.uncorrected);
    run->options = arena_printf(arena, "%s %s", submitted, from_paper);
    run->job = job_simulate(arena, queue, run->options);

    run->circumstances = circumstances_of_queue(arena, queue, run->options);
    run->circumstances.paper_conflict = run->paper.conflict;
    run->document = (JobDocument){.is_picture = true};
    if (file) {
        Strings files = {.items = &file, .count = 1};
        circumstances_add_raster(&run->circumstances, arena, ppd, file_raster_type(file), &files);
        run->document = job_document_of_file(file);
        run->bypass = explain_bypass(arena, queue, file);
    }

    if (run->paper.for_neutral)
        try_neutral(service, arena, queue, run);
    return arena_check(arena, err);
}

void dry_run_decide(const ServiceProxy *service, DryRun *run) {
    Arena *arena = &run->resolved.arena;
    ColourPlan *plan = &run->resolved.plan;
    const char *file = run->request.file;
    Error err;

    if (run->bypass.code) {
        *plan = decide_after_failure(&(JobCircumstances){0}, run->bypass);
        return;
    }
    if (file && picture_check_printable(file, &err) < 0) {
        *plan =
            decide_refusal(EXPLAIN(arena, "picture-unprintable", UNPRINTABLE_PICTURE "{cause}", err.message));
        return;
    }

    resolve_job(service, &run->job, &run->circumstances, &run->document, &run->resolved);
    if (file && plan->profile && picture_check_convertible(file, &err) < 0)
        *plan = decide_after_failure(&run->circumstances,
                                     EXPLAIN(arena, "picture-undecodable", "{cause}", err.message));
}

void dry_run_done(DryRun *run) {
    resolved_job_done(&run->resolved);
}
