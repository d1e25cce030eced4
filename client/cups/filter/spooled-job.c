#include "client/cups/filter/spooled-job.h"

#include <sys/stat.h>

#include "base/text.h"
#include "client/cups/ppd/cups-options.h"

#define OWN_OPTION_PREFIX "iccmatch-"

SpooledJob spooled_job_find(Arena *arena, const char *id, const char *owner) {
    SpooledJob job = {.id = id, .owner = owner};
    const char *folder = getenv("CUPS_REQUESTROOT");
    uint32_t number;
    if (!folder || !text_to_unsigned(id, &number))
        return job;

    /* A filter may read these files, but not list their folder. */
    while (!arena->failed) {
        const char *path = arena_printf(arena, "%s/d%05u-%03zu", folder, number, job.files.count + 1);
        if (access(path, F_OK) < 0)
            break;
        LIST_PUSH(arena, &job.files, path);
    }
    return job;
}

ipp_t *spooled_job_request(const SpooledJob *job, ipp_op_t operation) {
    char uri[HTTP_MAX_URI];
    httpAssembleURIf(HTTP_URI_CODING_ALL, uri, sizeof uri, "ipp", NULL, "localhost", 0, "/jobs/%s", job->id);

    ipp_t *request = ippNewRequest(operation);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "job-uri", NULL, uri);
    ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, job->owner);
    return request;
}

/* Takes the request over. Returns the response, or NULL if cupsd refuses. */
static ipp_t *ask_cupsd(ipp_t *request) {
    cups_never_prompt();

    _cleanup_(ipp_deletep) ipp_t *response = cupsDoRequest(CUPS_HTTP_DEFAULT, request, "/jobs/");
    return cupsLastError() <= IPP_STATUS_OK_CONFLICTING ? TAKE(response) : NULL;
}

bool spooled_job_send(ipp_t *request) {
    _cleanup_(ipp_deletep) ipp_t *response = ask_cupsd(request);
    return response != NULL;
}

ipp_t *spooled_job_attributes(const SpooledJob *job) {
    return ask_cupsd(spooled_job_request(job, IPP_OP_GET_JOB_ATTRIBUTES));
}

/* cupsd makes one pipe for the job's log at each start. */
int32_t spooled_job_start_id(void) {
    struct stat status;
    return fstat(STDERR_FILENO, &status) < 0 ? 0 : (int32_t)(status.st_ino & INT32_MAX);
}

/* Writes an option as the faulty versions of CUPS do. */
static const char *option_with_bare_spaces(Arena *arena, const char *name, const char *value) {
    _cleanup_(buffer_done) Buffer text = {0};
    buffer_printf(&text, "%s=", name);

    for (const char *c = value; *c; c++) {
        if (strchr("\\'\"", *c))
            buffer_add_char(&text, '\\');
        buffer_add_char(&text, *c);
    }
    return buffer_to_arena(&text, arena);
}

static const char *mend_option(Arena *arena, const char *options, const char *name, const char *value) {
    const char *faulty = option_with_bare_spaces(arena, name, value);
    const char *found = strstr(options, faulty);
    if (!found)
        return options;

    return arena_printf(arena, "%.*s%s%s", (int)(found - options), options, option_text(arena, name, value),
                        found + strlen(faulty));
}

const char *spooled_job_mend_options(Arena *arena, const SpooledJob *job, const char *options) {
    if (!strstr(options, OWN_OPTION_PREFIX))
        return options;

    _cleanup_(ipp_deletep) ipp_t *attributes = spooled_job_attributes(job);
    for (ipp_attribute_t *one = ippFirstAttribute(attributes); one; one = ippNextAttribute(attributes)) {
        const char *name = ippGetName(one);
        const char *value = ippGetString(one, 0, NULL);

        if (startswith(name, OWN_OPTION_PREFIX) && value && strchr(value, ' '))
            options = mend_option(arena, options, name, value);
    }
    return options;
}
