#include "client/lookup/job-profiles.h"

#include "base/text.h"
#include "client/common/paper-service.h"
#include "client/lookup/job-request.h"
#include "client/lookup/profile-load.h"

static const char *job_queue(const Job *job) {
    return text_or(pairs_find(&job->conditions, "queue"), "");
}

static Explanation explain_no_match(const ServiceProxy *service, Arena *arena, const Job *job,
                                    const Answer *answer) {
    const char *medium = text_or(job->medium_label, pairs_find(&job->conditions, "media-type"));
    SelectStatus status = select_status_of(answer, /* has_medium= */ medium != NULL);

    PaperInfos papers;
    service_list_papers(service, arena, job_queue(job), &papers, &(Error){0});
    const PaperInfo *paper = papers_find_by_id(&papers, job->paper_id);
    if (paper && !paper_is_installed(paper))
        return explain_missing_profile(arena, paper);

    bool paper_would_help = medium && job->typed.count == 0 && status != SELECT_REFUSED && papers.count > 0;
    if (paper_would_help && status == SELECT_TIE)
        return EXPLAIN(
            arena, "several-for-medium",
            "several profiles match the medium '{medium}' with the job's other settings; choose a paper "
            "(iccmatch-paper), or say which is loaded (iccmatch paper load)",
            medium);
    if (paper_would_help)
        return EXPLAIN(arena, "none-for-medium",
                       "no profile matches the medium '{medium}' with the job's other settings; choose a paper "
                       "(iccmatch-paper), or say which is loaded (iccmatch paper load)",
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

static Correction correction_parse(const char *text) {
    if (!text)
        return CORRECTION_UNSET;
    return streq(text, "off") ? CORRECTION_OFF : CORRECTION_ON;
}

static void read_settings_of_profile(const ProfileInfo *profile, LookupResult *result) {
    intent_parse(text_or(profile_fact(profile, "intent", ALL_FACTS), "auto"), &result->intent);
    result->correction = correction_parse(profile_fact(profile, "correction", STATED_FACTS));

    PressOptions own = {
        .simulate = profile_wish_parse(profile_fact(profile, "simulate", STATED_FACTS)),
        .link = profile_wish_parse(profile_fact(profile, "link", STATED_FACTS)),
    };
    black_wish_parse(profile_fact(profile, "black", STATED_FACTS), &own.black);
    result->press = press_options_over(result->press, &own);
}

/* Returns NULL unless all of the papers have the same value. */
static const char *common_setting(const PaperInfos *papers, const char *name) {
    const char *common = papers->count > 0 ? paper_setting(&papers->items[0], name) : NULL;
    FOREACH (paper, papers)
        if (!streq(paper_setting(paper, name), common))
            return NULL;
    return common;
}

/* A profile's facts are those of all its papers together, so only the papers that are meant may count. Without
 * IDs, those are all that have the profile on the job's queue. */
static PaperInfos papers_meant(Arena *arena, const PaperInfos *papers, const Strings *ids,
                               const ProfileInfo *profile) {
    PaperInfos meant = {0};
    FOREACH (paper, papers)
        if (ids->count > 0 ? strings_contain(ids, paper->id)
                           : paper_profile_with_id(paper, profile->summary.id) != NULL)
            LIST_PUSH(arena, &meant, *paper);
    return meant;
}

/* Returns NULL unless the profile's facts make it just one paper. */
static const char *name_of_derived_paper(Arena *arena, const ProfileInfo *profile) {
    Strings names = profile_facts(arena, profile, "paper", STATED_FACTS);
    return names.count == 1 && profile_fact(profile, "queue", STATED_FACTS) ? names.items[0] : NULL;
}

static int read_settings(const ServiceProxy *service, Arena *arena, const Job *job, const ProfileInfo *profile,
                         Strings paper_ids, LookupResult *result, Error *err) {
    if (profile->papers.count == 0) {
        read_settings_of_profile(profile, result);
        result->paper = name_of_derived_paper(arena, profile);
    }

    /* A job that names another profile than its paper's still gets the paper's settings, where that profile has
     * none. */
    bool needs_papers = profile->papers.count > 0 || (job->paper_id && job->named_profile);
    if (!needs_papers)
        return 0;

    PaperInfos papers;
    int r = service_list_papers_if_known(service, arena, job_queue(job), &papers, err);
    if (r < 0)
        return r;

    if (job->paper_id)
        paper_ids = strings_split(arena, job->paper_id, "");
    PaperInfos meant = papers_meant(arena, &papers, &paper_ids, profile);
    if (meant.count == 0 && profile->papers.count == 1) {
        read_settings_of_profile(profile, result);
        return 0;
    }

    /* A paper's link leads to the paper's own profile. */
    bool has_own_profile = meant.count > 0 && paper_profile_with_id(&meant.items[0], profile->summary.id);
    PressOptions of_papers = {
        .simulate = profile_wish_parse(common_setting(&meant, "simulate")),
        .link = profile_wish_parse(has_own_profile ? common_setting(&meant, "link") : NULL),
    };
    black_wish_parse(common_setting(&meant, "black"), &of_papers.black);
    result->press = press_options_over(result->press, &of_papers);
    if (result->intent != INTENT_UNSET)
        return 0;

    if (meant.count == 1)
        result->paper = meant.items[0].label;
    intent_parse(text_or(common_setting(&meant, "intent"), "auto"), &result->intent);
    result->correction = correction_parse(common_setting(&meant, "correction"));
    return 0;
}

int job_load_profile(const ServiceProxy *service, Arena *arena, const Job *job, const char *name,
                     Strings paper_ids, LookupResult *result, Error *err) {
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

    r = read_settings(service, arena, job, &profile, paper_ids, result, err);
    if (r < 0)
        return r;

    return profile_load(service, arena, &profile.summary, &result->profile, err);
}

/* Having no profile is no error here: the result then says why. */
static int find_profile(const ServiceProxy *service, Arena *arena, const Job *job, LookupResult *result,
                        Error *err) {
    int r = job_check_typed_conditions(service, job, err);
    if (r < 0)
        return r;

    if (job->named_profile)
        return job_load_profile(service, arena, job, job->named_profile, (Strings){0}, result, err);

    Answer answer;
    r = job_select(service, arena, job, &answer, err);
    if (r < 0)
        return r;

    const Match *best = answer_best(&answer);
    if (!best) {
        result->failure = explain_no_match(service, arena, job, &answer);
        return 0;
    }
    return job_load_profile(service, arena, job, best->profile.path, best->papers, result, err);
}

LookupResult job_find_profile(const ServiceProxy *service, Arena *arena, const Job *job) {
    LookupResult result = {.press = job->press};
    Error err;

    if (find_profile(service, arena, job, &result, &err) < 0)
        result.failure = EXPLAIN(arena, "lookup-failed", "{cause}", err.message);
    return result;
}
