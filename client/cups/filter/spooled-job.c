#include "client/cups/filter/spooled-job.h"

#include "base/text.h"
#include "client/cups/ppd/job-options.h"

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

static const char *with_bare_spaces(Arena *arena, const char *name, const char *value) {
    _cleanup_(buffer_done) Buffer text = {0};
    buffer_printf(&text, "%s=", name);
    for (; *value; value++)
        buffer_printf(&text, "%s%c", strchr("\\'\"", *value) ? "\\" : "", *value);
    return buffer_to_arena(&text, arena);
}

const char *spooled_job_mend_options(Arena *arena, const SpooledJob *job, const char *options) {
    if (!strstr(options, QUEUE_MARK "-"))
        return options;

    _cleanup_(ipp_deletep) ipp_t *attributes =
        spooled_job_ask(spooled_job_request(job, IPP_OP_GET_JOB_ATTRIBUTES));
    for (ipp_attribute_t *one = ippFirstAttribute(attributes); one; one = ippNextAttribute(attributes)) {
        const char *name = ippGetName(one), *value = ippGetString(one, 0, NULL);
        if (!startswith(name, QUEUE_MARK "-") || !value || !strchr(value, ' '))
            continue;

        const char *cut = with_bare_spaces(arena, name, value), *found = strstr(options, cut);
        if (found)
            options = arena_printf(arena, "%.*s%s%s", (int)(found - options), options,
                                   option_text(arena, name, value), found + strlen(cut));
    }
    return options;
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
