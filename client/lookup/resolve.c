#include "client/lookup/resolve.h"

#include "base/text.h"
#include "client/document/read.h"
#include "client/job/decide.h"
#include "client/lookup/job-links.h"
#include "client/lookup/job-presses.h"
#include "client/lookup/job-profiles.h"

/* From this version on, darktable's cm-calibration says what it has done. */
#define DARKTABLE_TRUTHFUL_VERSION "5.6"
#define DARKTABLE_MARK "/Producer (darktable "
#define DARKTABLE_MARK_WITHIN (64 * KIB)

void resolved_job_done(ResolvedJob *resolved) {
    document_done(&resolved->document);
    arena_done(&resolved->arena);
}

JobDocument job_document_of_file(const char *path) {
    DocumentFormat format = document_recognise_file(path);
    return (JobDocument){.path = path, .is_picture = format_is_document(format) && format != FORMAT_PDF};
}

/* darktable writes its name and version, uncompressed, near the end of its PDF files. */
static bool is_from_old_darktable(const char *path) {
    _cleanup_(input_close) DocumentFile input;
    if (input_open(path, 0, &input, &(Error){0}) < 0)
        return false;

    /* The blank after the name is not searched for, since a version may be missing. */
    Span end = span_from(input.bytes, input.size - MIN(input.size, DARKTABLE_MARK_WITHIN));
    size_t name_length = strlen(DARKTABLE_MARK) - 1;
    const uint8_t *found = end.size > 0 ? memmem(end.data, end.size, DARKTABLE_MARK, name_length) : NULL;
    if (!found)
        return false;

    Span rest = span_from(end, (size_t)(found - end.data) + strlen(DARKTABLE_MARK));
    char version[16] = "";
    for (size_t i = 0; i + 1 < sizeof version; i++)
        version[i] = (char)span_u8(rest, i);
    return strverscmp(version, DARKTABLE_TRUTHFUL_VERSION) < 0;
}

/* A document that cannot be read becomes one of FORMAT_UNKNOWN, with a warning. */
static void read_document(ResolvedJob *resolved, const JobDocument *given, DocumentFormat format) {
    Document *document = &resolved->document;
    document->model = given->model;

    Error err;
    if (!format_is_document(format) ||
        document_read(given->path, READ_LENIENTLY | READ_CONTENTS, document, &err) >= 0)
        return;

    document_done(document);
    *document = (Document){0};
    Explanation unreadable = {
        .code = "lookup-failed",
        .text = arena_printf(&document->arena, "%s; taking the job's colours as untagged", err.message)};
    problems_append(&document->arena, &document->problems, SEVERITY_WARNING, unreadable);
}

/* The document must have been read. */
static void gather_sources(const ServiceProxy *service, bool is_picture, ResolvedJob *resolved,
                           PlanInput *input) {
    Arena *arena = &resolved->arena;

    PageSorting sorting = job_find_presses(service, arena, input->job, &resolved->document, &input->lookup);
    input->sources = job_sources_of(arena, &resolved->document, is_picture, &sorting);
    job_find_links(service, arena, input->job, &input->sources, &input->lookup);
    resolved->has_tied_links = input->lookup.has_tied_links;
}

static ColourPlan gather_and_decide(const ServiceProxy *service, const JobDocument *document,
                                    ResolvedJob *resolved, PlanInput *input) {
    Arena *arena = &resolved->arena;
    const Job *job = input->job;

    if (job->management == MANAGEMENT_DISCLAIMED && document->path)
        input->from_old_darktable = is_from_old_darktable(document->path);

    /* A converted job is not converted again, but its profile still says how the driver is to be set. */
    ColourPlan plan;
    if (!input->circumstances.converted && decide_without_profile(arena, input, &plan))
        return plan;

    input->lookup = job_find_profile(service, arena, job);
    if (input->lookup.profile && !input->circumstances.converted) {
        DocumentFormat format = document->path ? document_recognise_file(document->path) : FORMAT_UNKNOWN;
        read_document(resolved, document, format);
        gather_sources(service, document->is_picture && format != FORMAT_PDF, resolved, input);
    }

    return decide_colour_plan(arena, input);
}

void resolve_job(const ServiceProxy *service, const Job *job, const JobCircumstances *circumstances,
                 const JobDocument *document, ResolvedJob *ret) {
    PlanInput input = {.job = job, .circumstances = *circumstances};
    ret->plan = gather_and_decide(service, document, ret, &input);

    if (ret->arena.failed)
        ret->plan = decide_after_failure(circumstances,
                                         (Explanation){.code = "out-of-memory", .text = "out of memory"});
}

void resolve_picture(const ServiceProxy *service, const Job *job, const LookupResult *lookup,
                     ResolvedJob *resolved) {
    PlanInput input = {.job = job, .lookup = *lookup};
    gather_sources(service, /* is_picture= */ true, resolved, &input);
    resolved->plan = decide_colour_plan(&resolved->arena, &input);
}
