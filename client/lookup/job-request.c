#include "client/lookup/job-request.h"

#include <pwd.h>

#include "base/text.h"

#define NO_USER UINT32_MAX

/* cupsd runs its filters as a user without privileges, lp unless it is told otherwise. */
static uint32_t filter_user(void) {
    static uint32_t uid;
    if (uid == 0) {
        const struct passwd *user = getenv("CUPS_FILETYPE") ? NULL : getpwnam("lp");
        uid = getenv("CUPS_FILETYPE") ? geteuid() : user ? user->pw_uid : NO_USER;
    }
    return uid;
}

void request_as_filter(IccmatchRequest *request, const Job *job) {
    iccmatch_request_set_flag(request, "unattended", true);
    iccmatch_request_set_number(request, "reader", filter_user());
    /* Drivers have qualities that no registry lists. */
    iccmatch_request_set_flag(request, "ignore-unknown", true);
    request_set_pairs(request, "driver-options", &job->driver_settings);
    if (job->medium_label)
        iccmatch_request_set_text(request, "media-label", job->medium_label);
    if (job->among)
        iccmatch_request_set_text(request, "among", job->among);
}

IccmatchRequest *job_request(IccmatchMethod method, const Job *job) {
    IccmatchRequest *request = request_with_pairs(method, &job->conditions);
    request_as_filter(request, job);
    return request;
}

SelectStatus select_status_of(const Value *answer, bool has_medium) {
    const char *refusal = value_get_string(value_at(value_get(answer, "rejected"), 0), "refusal");
    if (value_count(value_get(answer, "matches")) > 0)
        return SELECT_FOUND;
    if (!refusal || startswith(refusal, "it is not known to be for") ||
        (has_medium && startswith(refusal, "it is for a particular medium")))
        return SELECT_NONE;
    return startswith(refusal, "it ties") ? SELECT_TIE : SELECT_REFUSED;
}

const char *refusal_of(Arena *arena, const Value *answer) {
    const Value *nearest = value_at(value_get(answer, "rejected"), 0);
    const char *why = value_get_string(nearest, "refusal");
    VALUE_FOREACH (reason, value_get(nearest, "reasons"))
        if (!why && streq(value_get_string(reason->value, "outcome"), "conflict"))
            why = arena_printf(arena, "it has %s=%s", value_get_string(reason->value, "name"),
                               value_get_string(reason->value, "stated"));
    return why;
}

int question_check_typed(IccmatchClient *client, const Job *job, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const Value *answer;
    int r = job->typed.count > 0
                ? question_ask(client, &arena, request_with_pairs(ICCMATCH_SELECT, &job->typed), &answer, err)
                : 0;
    return r == -EINVAL ? error_set(err, r, "an iccmatch- option is mistyped: %s", err->message) : r;
}
