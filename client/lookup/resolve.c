#include "client/lookup/resolve.h"

#include "base/file.h"
#include "base/text.h"
#include "client/document/read.h"
#include "client/lookup/job-request.h"
#include "client/lookup/link-source.h"
#include "client/lookup/papers.h"
#include "icc/fitness.h"

/* From this version on, darktable's cm-calibration says what it has done. */
#define DARKTABLE_TRUTHFUL "5.6"

void inquiry_done(Inquiry *inquiry) {
    document_done(&inquiry->document);
    arena_done(&inquiry->arena);
}

/* A copy cannot change under the renderer. */
static int fetch(Inquiry *q, const ProfileSummary *summary, const LoadedProfile **ret, Error *err) {
    _cleanup_(buffer_done) Buffer file = {0};
    const char *path = summary->path;
    int r = service_read_profile(q->service, text_or(path, ""), &file, err);
    if (r < 0)
        return r;

    LoadedProfile *installed = arena_alloc(&q->arena, 1, sizeof *installed);
    uint8_t *bytes = arena_alloc(&q->arena, file.size + 1, 1);
    if (!bytes || !installed)
        return error_memory(err);
    memcpy(bytes, buffer_text(&file), file.size);

    r = icc_profile_read(&q->arena, icc_source_memory((Span){bytes, file.size}), &installed->profile, err);
    if (r >= 0)
        r = icc_profile_examine(&q->arena, &installed->profile, err);
    if (r < 0 || installed->profile.damaged || !icc_id_parse(text_or(summary->id, ""), &installed->id))
        return error_set(err, -EBADMSG, "%s is damaged", path);
    /* A large file comes in pieces, and may have been replaced between two of them. */
    if (!icc_id_equal(icc_profile_id(&installed->profile), installed->id))
        return error_set(err, -ESTALE, "%s has just changed", path);

    installed->path = path;
    *ret = installed;
    return 0;
}

static int explain_refusal(Inquiry *q, const Answer *answer, Error *err) {
    const char *why = explain_nearest(&q->arena, answer).text,
               *asked = pairs_text(&q->arena, &q->job->conditions);
    const char *medium = text_or(q->job->medium_label, pairs_find(&q->job->conditions, "media-type"));
    SelectStatus status = select_status_of(answer, medium);
    Papers papers = {0};
    if (medium && q->job->typed.count == 0 && status != SELECT_REFUSED &&
        papers_of_queue(q->service, &q->arena, text_or(pairs_find(&q->job->conditions, "queue"), ""), &papers,
                        err) >= 0 &&
        papers.count > 0)
        return error_set(err, -ENOENT,
                         "%s the medium '%s' with the job's other settings; choose a paper (iccmatch-paper)",
                         status == SELECT_TIE ? "several profiles match" : "no profile matches", medium);
    if (!why)
        return error_set(err, -ENOENT, "no profile matches %s", asked);
    return error_set(err, -ENOENT, "no profile matches %s; the nearest is %s, but %s", asked,
                     answer_nearest(answer)->profile.path, why);
}

static int find_profile(Inquiry *q, Error *err) {
    const char *name = q->job->named_profile;
    int r = job_check_typed_conditions(q->service, q->job, err);
    if (r < 0)
        return r;

    if (!name) {
        Answer answer;
        r = job_select(q->service, &q->arena, q->job, &answer, err);
        if (r < 0)
            return r;
        if (!answer_best(&answer))
            return explain_refusal(q, &answer, err);
        name = answer_best(&answer)->profile.path;
    }

    ProfileInfo profile;
    IccmatchRequest *request = job_request(ICCMATCH_GET, NULL);
    iccmatch_request_add_text(request, name);
    r = service_get_profile(q->service, &q->arena, request, &profile, err);
    if (r < 0)
        return r;
    if (!profile_class_is_printable(profile.summary.device_class))
        return error_set(err, -EINVAL, "%s is no profile that can be printed with", profile.summary.path);

    FOREACH (fact, &profile.facts)
        if (streq(fact->name, "PRINT_intent"))
            intent_parse(fact->value, &q->findings.intent);
    const char *correction = profile_fact(&profile, "correction", STATED_FACTS);
    if (correction)
        q->findings.correction = streq(correction, "off") ? CORRECTION_OFF : CORRECTION_ON;
    return fetch(q, &profile.summary, &q->findings.profile, err);
}

static int find_link(Inquiry *q, const JobSource *source, const LoadedProfile **ret, Error *err) {
    IccmatchRequest *request = job_request(ICCMATCH_FIND_LINKS, q->job->named_profile ? NULL : q->job);
    LinkEnd from = link_end_of_profile(&q->arena, source->profile, source->id);
    LinkChoice choice;
    int r = link_choose(q->service, &q->arena, request, &from,
                        icc_id_digits(&q->arena, q->findings.profile->id), &choice, err);
    if (r < 0)
        return r;
    if (choice.refused)
        return error_set(err, -ENOENT, "%s: %s", choice.refused->profile.path, choice.refused->refusal.text);

    const LoadedProfile *link;
    if (!choice.link || (r = fetch(q, &choice.link->profile, &link, err)) < 0)
        return r;
    if (link->profile.colorspace != source->profile->colorspace ||
        link->profile.pcs != q->findings.profile->profile.colorspace)
        return error_set(err, -EINVAL, "%s does not fit the job's colour spaces", link->path);
    *ret = link;
    return 0;
}

static void find_links(Inquiry *q, JobSources *ingredients) {
    Error err;
    q->findings.links = arena_alloc(&q->arena, ingredients->list.count + 1, sizeof(const LoadedProfile *));
    for (size_t i = 0; q->findings.links && i < ingredients->list.count; i++)
        if (ingredients->list.items[i].profile &&
            find_link(q, &ingredients->list.items[i], &q->findings.links[i], &err) < 0)
            strings_add(&q->arena, &ingredients->warnings,
                        arena_printf(&q->arena, "not using a device link: %s", err.message));
}

/* It writes its name, uncompressed, near the end of the file. */
static bool is_from_old_darktable(const char *path) {
    static const char mark[] = "/Producer (darktable";
    _cleanup_(input_close) Input input;
    char version[16] = "";
    if (input_open(path, 0, &input, &(Error){0}) < 0)
        return false;
    Span end = span_from(input.bytes, input.size - MIN(input.size, 64 * KIB));
    const uint8_t *found = end.size > 0 ? memmem(end.data, end.size, mark, strlen(mark)) : NULL;
    for (size_t i = 0; found && i + 1 < sizeof version; i++)
        version[i] = (char)span_u8(end, (size_t)(found - end.data) + sizeof mark + i);
    return found && strverscmp(version, DARKTABLE_TRUTHFUL) < 0;
}

static JobSources read_document(Inquiry *q, bool with_contents) {
    Format format = q->path ? document_recognize_file(q->path) : FORMAT_UNKNOWN;
    Error err;
    int r =
        format_is_document(format)
            ? document_read(q->path, READ_LENIENTLY | (with_contents ? READ_CONTENTS : 0), &q->document, &err)
            : 0;
    JobSources ingredients =
        job_sources_of(&q->arena, r < 0 ? &(Document){0} : &q->document, q->image && format != FORMAT_PDF);
    if (r < 0)
        LIST_PUSH(&q->arena, &ingredients.warnings,
                  arena_printf(&q->arena, "%s; taking the job's colours as untagged", err.message));
    return ingredients;
}

ColourPlan inquiry_run(Inquiry *q) {
    Error err;
    q->findings.undecidable =
        q->job->management == MANAGEMENT_DISCLAIMED && q->path && is_from_old_darktable(q->path);
    /* The profile is not applied again, but it still says how the driver is to be set. */
    if (q->findings.converted)
        find_profile(q, &err);

    ColourPlan recipe = recipe_without_asking(&q->arena, q->job, &q->findings);
    if (recipe.method != METHOD_BY_RENDERER)
        return recipe;
    if (find_profile(q, &err) < 0) {
        q->findings.refusal = arena_strdup(&q->arena, err.message);
        return recipe_decide(&q->arena, q->job, &(JobSources){0}, &q->findings);
    }
    /* Reading every page takes time. It pays for a link, for an intent, and to find a tagged profile's
     * original. */
    bool with_intent = q->job->intent != INTENT_UNSET || q->findings.intent != INTENT_UNSET;
    bool linked = link_leads_to(q->service, icc_id_digits(&q->arena, q->findings.profile->id));
    JobSources ingredients =
        read_document(q, linked || with_intent || q->findings.profile->profile.former_ids.count > 0);
    if (linked)
        find_links(q, &ingredients);
    recipe = recipe_decide(&q->arena, q->job, &ingredients, &q->findings);
    return q->arena.failed ? (ColourPlan){.method = METHOD_STOCK, .reason = "out of memory"} : recipe;
}
