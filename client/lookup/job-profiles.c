#include "client/lookup/job-profiles.h"

#include "base/text.h"
#include "client/lookup/job-request.h"
#include "client/lookup/link-source.h"
#include "client/lookup/papers.h"
#include "icc/fitness.h"

static int load_profile(const ServiceProxy *service, Arena *arena, const ProfileSummary *summary,
                        const LoadedProfile **ret, Error *err) {
    _cleanup_(buffer_done) Buffer file = {0};
    int r = service_read_profile(service, text_or(summary->path, ""), &file, err);
    if (r < 0)
        return r;

    LoadedProfile *loaded = arena_alloc(arena, 1, sizeof *loaded);
    uint8_t *bytes = arena_alloc(arena, file.size + 1, 1);
    if (!loaded || !bytes)
        return error_memory(err);
    memcpy(bytes, buffer_text(&file), file.size);

    IccProfile *profile = &loaded->profile;
    bool is_sound = icc_profile_read(arena, icc_source_memory((Span){bytes, file.size}), profile, err) >= 0 &&
                    icc_profile_examine(arena, profile, err) >= 0 && !profile->damaged;
    if (!is_sound || !icc_id_parse(text_or(summary->id, ""), &loaded->id))
        return error_set(err, -EBADMSG, "%s is damaged", summary->path);

    /* A large file comes in pieces, and may have been replaced between two of them. */
    if (!icc_id_equal(icc_profile_id(profile), loaded->id))
        return error_set(err, -EIO, "%s has just changed", summary->path);

    loaded->path = summary->path;
    *ret = loaded;
    return 0;
}

static bool queue_has_papers(const ServiceProxy *service, Arena *arena, const Job *job) {
    const char *queue = text_or(pairs_find(&job->conditions, "queue"), "");

    PaperInfos papers;
    return papers_of_queue(service, arena, queue, &papers, &(Error){0}) >= 0 && papers.count > 0;
}

static Explanation explain_no_match(const ServiceProxy *service, Arena *arena, const Job *job,
                                    const Answer *answer) {
    const char *medium = text_or(job->medium_label, pairs_find(&job->conditions, "media-type"));
    SelectStatus status = select_status_of(answer, /* has_medium= */ medium != NULL);

    bool paper_would_help =
        medium && job->typed.count == 0 && status != SELECT_REFUSED && queue_has_papers(service, arena, job);
    if (paper_would_help && status == SELECT_TIE)
        return EXPLAIN(
            arena, "several-for-medium",
            "several profiles match the medium '{medium}' with the job's other settings; choose a paper "
            "(iccmatch-paper)",
            medium);
    if (paper_would_help)
        return EXPLAIN(arena, "none-for-medium",
                       "no profile matches the medium '{medium}' with the job's other settings; choose a paper "
                       "(iccmatch-paper)",
                       medium);

    const char *conditions = pairs_text(arena, &job->conditions);
    Explanation nearest = explain_nearest(arena, answer);
    if (!nearest.code)
        return EXPLAIN(arena, "no-match", "no profile matches {conditions}", conditions);

    Explanation no_match =
        EXPLAIN(arena, "no-match", "no profile matches {conditions}; the nearest is {nearest}, but {cause}",
                conditions, answer_nearest(answer)->profile.path, nearest.text);
    explanation_add_argument(arena, &no_match, "cause_code", nearest.code);
    return no_match;
}

static void read_settings(const ProfileInfo *profile, LookupResult *result) {
    FOREACH (fact, &profile->facts)
        if (streq(fact->name, "PRINT_intent"))
            intent_parse(fact->value, &result->intent);

    const char *correction = profile_fact(profile, "correction", STATED_FACTS);
    if (correction)
        result->correction = streq(correction, "off") ? CORRECTION_OFF : CORRECTION_ON;
}

static int load_named_profile(const ServiceProxy *service, Arena *arena, const char *name, LookupResult *result,
                              Error *err) {
    IccmatchRequest *request = job_request(ICCMATCH_GET, NULL);
    iccmatch_request_add_text(request, name);

    ProfileInfo profile;
    int r = service_get_profile(service, arena, request, &profile, err);
    if (r < 0)
        return r;

    if (!profile_class_is_printable(profile.summary.device_class)) {
        result->failure =
            EXPLAIN(arena, "not-printable", "{path} is not a profile that can be used for printing",
                    profile.summary.path);
        return 0;
    }

    read_settings(&profile, result);
    return load_profile(service, arena, &profile.summary, &result->profile, err);
}

/* Having no profile is no error here: the result then says why. */
static int find_profile(const ServiceProxy *service, Arena *arena, const Job *job, LookupResult *result,
                        Error *err) {
    int r = job_check_typed_conditions(service, job, err);
    if (r < 0)
        return r;

    if (job->named_profile)
        return load_named_profile(service, arena, job->named_profile, result, err);

    Answer answer;
    r = job_select(service, arena, job, &answer, err);
    if (r < 0)
        return r;

    const Match *best = answer_best(&answer);
    if (!best) {
        result->failure = explain_no_match(service, arena, job, &answer);
        return 0;
    }
    return load_named_profile(service, arena, best->profile.path, result, err);
}

LookupResult job_find_profile(const ServiceProxy *service, Arena *arena, const Job *job) {
    LookupResult result = {0};
    Error err;

    if (find_profile(service, arena, job, &result, &err) < 0)
        result.failure = EXPLAIN(arena, "lookup-failed", "{cause}", err.message);
    return result;
}

bool job_profile_has_links(const ServiceProxy *service, Arena *arena, const LookupResult *result) {
    return link_leads_to(service, icc_id_digits(arena, result->profile->id));
}

/* Leaves *ret as it is if no link fits. */
static int find_link(const ServiceProxy *service, Arena *arena, const Job *job, const JobSource *source,
                     const LoadedProfile *destination, const LoadedProfile **ret, Error *err) {
    /* A job that names its profile has set its conditions aside, for the link too. */
    IccmatchRequest *request = job_request(ICCMATCH_FIND_LINKS, job->named_profile ? NULL : job);
    LinkEndDescription from = link_end_of_profile(arena, source->profile, source->id);

    LinkChoice choice;
    int r = link_choose(service, arena, request, &from, icc_id_digits(arena, destination->id), &choice, err);
    if (r < 0)
        return r;
    if (choice.refused)
        return error_set(err, -ENOENT, "%s: %s", choice.refused->profile.path, choice.refused->refusal.text);
    if (!choice.link)
        return 0;

    const LoadedProfile *link;
    r = load_profile(service, arena, &choice.link->profile, &link, err);
    if (r < 0)
        return r;

    bool fits = link->profile.colorspace == source->profile->colorspace &&
                link->profile.pcs == destination->profile.colorspace;
    if (!fits)
        return error_set(err, -EINVAL, "%s does not fit the job's colour spaces", link->path);

    *ret = link;
    return 0;
}

void job_find_links(const ServiceProxy *service, Arena *arena, const Job *job, JobSources *sources,
                    LookupResult *result) {
    FOREACH (source, &sources->list) {
        const LoadedProfile *link = NULL;
        Error err;

        if (source->profile && find_link(service, arena, job, source, result->profile, &link, &err) < 0)
            strings_add(arena, &sources->warnings,
                        arena_printf(arena, "not using a device link: %s", err.message));
        LIST_PUSH(arena, &result->links, link);
    }
}
