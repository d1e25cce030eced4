#include "client/cups/filter/spooled-job.h"

#include "base/text.h"

ipp_t *spooled_job_request(const SpooledJob *job, ipp_op_t operation) {
    char uri[HTTP_MAX_URI];
    ipp_t *request = ippNewRequest(operation);
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/jobs/%s", job->id);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "job-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, job->owner);
    return request;
}

ipp_t *spooled_job_ask(ipp_t *request) {
    cups_never_prompt();
    _cleanup_(ipp_deletep) ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/jobs/");
    return cupsLastError() <= IPP_STATUS_OK_CONFLICTING ? TAKE(response) : NULL;
}

Strings spooled_job_files(Arena *arena, const SpooledJob *job) {
    const char *folder = getenv("CUPS_REQUESTROOT");
    Strings files = {0};
    uint32_t id;
    if (!folder || !text_to_unsigned(job->id, &id))
        return files;

    /* A filter may read these files, but not list their folder. */
    while (!arena->failed) {
        const char *path = arena_printf(arena, "%s/d%05u-%03zu", folder, id, files.count + 1);
        if (access(path, F_OK) < 0)
            break;
        LIST_PUSH(arena, &files, path);
    }
    return files;
}
