#include "client/lookup/job-request.h"

#include <pwd.h>

#include "base/text.h"

#define NO_USER UINT32_MAX

/* cupsd runs its filters as a user without privileges, which is lp unless it is told otherwise. */
static uint32_t find_filter_user(void) {
    bool is_filter = getenv("CUPS_FILETYPE") != NULL;
    if (is_filter)
        return geteuid();

    const struct passwd *user = getpwnam("lp");
    return user ? user->pw_uid : NO_USER;
}

/* A queue's report asks thousands of times, so the user is looked up once. */
static uint32_t filter_user(void) {
    static uint32_t uid;
    if (uid == 0)
        uid = find_filter_user();
    return uid;
}

void request_set_job_options(IccmatchRequest *request, const Job *job) {
    /* Unknown values are ignored, because drivers have qualities that no registry lists. */
    request_set_options(request, &(QueryOptions){.unattended = true, .ignore_unknown = true});
    iccmatch_request_set_number(request, "reader", filter_user());
    if (!job)
        return;

    request_set_pairs(request, "driver-options", &job->driver_settings);
    if (job->medium_label)
        iccmatch_request_set_text(request, "media-label", job->medium_label);
    if (job->paper_id)
        iccmatch_request_set_text(request, "paper", job->paper_id);
}

IccmatchRequest *job_request(IccmatchMethod method, const Job *job) {
    IccmatchRequest *request =
        job ? request_with_pairs(method, &job->conditions) : iccmatch_request_new(method);
    request_set_job_options(request, job);
    return request;
}

int job_select(const ServiceProxy *service, Arena *arena, const Job *job, Answer *ret, Error *err) {
    return service_answer(service, arena, job_request(ICCMATCH_SELECT, job), /* limit= */ 0, ret, err);
}

int job_check_typed_conditions(const ServiceProxy *service, const Job *job, Error *err) {
    if (job->typed.count == 0)
        return 0;

    _cleanup_(arena_done) Arena arena = {0};
    int r = service_send(service, &arena, request_with_pairs(ICCMATCH_SELECT, &job->typed), NULL, err);
    if (r == -EINVAL)
        return error_set(err, r, "an iccmatch- option is mistyped: %s", err->message);
    return r;
}

SelectStatus select_status_of(const Answer *answer, bool has_medium) {
    if (answer_best(answer))
        return SELECT_FOUND;

    const Match *nearest = answer_nearest(answer);
    const char *refusal = nearest ? nearest->refusal.code : NULL;
    if (streq(refusal, REFUSAL_TIE))
        return SELECT_TIE;

    /* Confirming such a profile would not help, because it is for another printer or medium. */
    bool is_for_other_job =
        streq(refusal, REFUSAL_NOT_FOR_PRINTER) || (has_medium && streq(refusal, REFUSAL_MEDIUM_NOT_GIVEN));
    return !refusal || is_for_other_job ? SELECT_NONE : SELECT_REFUSED;
}

Explanation explain_nearest(Arena *arena, const Answer *answer) {
    const Match *nearest = answer_nearest(answer);
    if (!nearest)
        return (Explanation){0};
    if (nearest->refusal.code)
        return nearest->refusal;

    FOREACH (reason, &nearest->reasons)
        if (reason->outcome == REASON_CONFLICT)
            return EXPLAIN(arena, "conflict", "it has {name}={value}", reason->name, reason->stated);
    return (Explanation){0};
}

Explanation explain_missing_profile(Arena *arena, const PaperInfo *paper) {
    return EXPLAIN(arena, "profile-missing", "the paper's profile, {path}, is not installed",
                   paper_profile(paper)->path);
}
