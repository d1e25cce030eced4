#include "client/cups/filter/hold.h"

#include "base/text.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/ppd/job-options.h"

/* cupsd gives no attribute that starts with "job-" to a filter or a printer. */
#define ATTRIBUTE_PROGRESS "job-iccmatch-progress"

/* These are the positions of the integers in that attribute. */
typedef enum ProgressField {
    PROGRESS_START,
    PROGRESS_STATE,
    PROGRESS_FILES_DONE,
    N_PROGRESS_FIELDS,
} ProgressField;

static bool read_progress(Hold *hold, ipp_t *attributes) {
    ipp_attribute_t *progress = ippFindAttribute(attributes, ATTRIBUTE_PROGRESS, IPP_TAG_INTEGER);
    if (ippGetCount(progress) != N_PROGRESS_FIELDS ||
        ippGetInteger(progress, PROGRESS_START) != spooled_job_start_id())
        return false;

    hold->state = (HoldState)ippGetInteger(progress, PROGRESS_STATE);
    hold->files_done = (uint32_t)ippGetInteger(progress, PROGRESS_FILES_DONE);
    return true;
}

static bool is_at_last_file(const Hold *hold) {
    return hold->files_done + 1 >= hold->job.files.count;
}

static bool write_progress(const Hold *hold, HoldState state) {
    const int progress[N_PROGRESS_FIELDS] = {spooled_job_start_id(), (int)state, (int)hold->files_done + 1};
    ipp_t *request = spooled_job_request(&hold->job, IPP_OP_SET_JOB_ATTRIBUTES);
    ippAddIntegers(request, IPP_TAG_JOB, IPP_TAG_INTEGER, ATTRIBUTE_PROGRESS, N_PROGRESS_FIELDS, progress);

    /* Whoever releases the job wants it printed, mended or not. */
    if (state == HOLD_DECIDED && is_at_last_file(hold))
        ippAddString(request, IPP_TAG_JOB, IPP_TAG_NAME, OPTION_STRICT, NULL, "no");
    return spooled_job_send(request);
}

/* The printer's own raster and raw data go round the filter, and so cannot be kept back. */
static bool sees_every_file(Arena *arena, ipp_t *attributes, Span ppd) {
    FilterRules installed = filter_rules_installed(arena);
    FilterRules own = ppd_filters(arena, ppd);

    /* cupsd adds these anew for each document. It detects the type where none is supplied. */
    for (ipp_attribute_t *one = ippFirstAttribute(attributes); one; one = ippNextAttribute(attributes)) {
        const char *name = ippGetName(one);
        const char *type = ippGetString(one, 0, NULL);
        bool is_type_of_file = streq(name, "document-format-detected") ||
                               (streq(name, "document-format-supplied") && !streq(type, CUPS_FORMAT_AUTO));
        if (!is_type_of_file || !type)
            continue;

        const char *without_parameters = arena_strndup(arena, type, strcspn(type, ";"));
        if (!route_leads_to_filter(arena, &installed, &own, without_parameters))
            return false;
    }
    return true;
}

Hold hold_begin(Arena *arena, SpooledJob job, Span ppd, const char *options) {
    Hold hold = {.job = job, .strict = job_is_strict(ppd, options), .state = HOLD_IMPOSSIBLE};
    if (!hold.strict)
        return hold;

    if (job.files.count <= 1) {
        hold.state = HOLD_POSSIBLE;
        return hold;
    }

    _cleanup_(ipp_deletep) ipp_t *attributes = spooled_job_attributes(&job);
    if (!read_progress(&hold, attributes) && sees_every_file(arena, attributes, ppd))
        hold.state = HOLD_POSSIBLE;
    return hold;
}

int hold_job(const Hold *hold, const char *reason) {
    const char *id = hold->job.id;
    bool may_hold = write_progress(hold, HOLD_DECIDED);

    /* The first error stays as the job's status. */
    if (reason && may_hold)
        cups_log(LEVEL_ERROR,
                 "held, because %.700s; release it with 'lp -i %s -H resume', with or without mending that",
                 reason, id);
    else if (reason)
        cups_log(LEVEL_ERROR,
                 "stopped, because %.700s; mend that or give it 'lp -i %s -o " OPTION_STRICT
                 "=no', then release it with 'lp -i %s -H restart'",
                 reason, id, id);

    if (may_hold && is_at_last_file(hold) && spooled_job_send(spooled_job_request(&hold->job, IPP_OP_HOLD_JOB)))
        return EXIT_SUCCESS;

    /* Failing keeps the job from counting as completed, should it never be held. */
    return EXIT_FAILURE;
}

void hold_pass(const Hold *hold, bool printed) {
    if (hold->strict && !is_at_last_file(hold))
        write_progress(hold, printed ? HOLD_IMPOSSIBLE : hold->state);
}
