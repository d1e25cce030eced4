#include "client/cups/filter/plan-job.h"

#include "base/path.h"
#include "base/text.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/worker.h"
#include "client/cups/ppd/driver-correction.h"
#include "client/cups/ppd/job-options.h"
#include "client/job/decide.h"
#include "client/render/job-folder.h"
#include "client/render/pdf-sheets.h"

static void copy_text(char *to, size_t size, const char *text) {
    snprintf(to, size, "%.*s", (int)size - 1, text);
}

PreparedPlan plan_job_after_failure(const JobContext *context, const char *cause) {
    ColourPlan plan =
        decide_after_failure(&context->circumstances, (Explanation){.code = "failed", .text = cause});
    PreparedPlan prepared = {.action = plan.action, .in_doubt = plan.in_doubt, .render.method = plan.method};
    copy_text(prepared.notice, sizeof prepared.notice, cause);

    job_folder_empty(context->folder);
    if (plan.action != PLAN_HOLD)
        cups_log(LEVEL_WARNING, "%s; printing as without iccmatch", cause);
    return prepared;
}

/* The notice of a conversion is kept until the renderer has made a page with it. */
static void log_plan(Arena *arena, const ColourPlan *plan) {
    if (!plan->profile)
        cups_log(LEVEL_NOTICE, "%s", colour_plan_text(arena, plan));

    FOREACH (warning, &plan->warnings)
        cups_log(LEVEL_WARNING, "%s", *warning);
}

static const char *notice_of_conversion(Arena *arena, const Job *job, const ColourPlan *plan) {
    const char *text = colour_plan_text(arena, plan);

    if (job->named_profile)
        return arena_printf(arena, "%s, as the job asks", text);
    return arena_printf(arena, "%s, for %s", text, pairs_text(arena, &job->conditions));
}

static void ppd_closep(ppd_file_t **ppd) {
    ppdClose(*ppd);
}

const char *plan_job_marked_document(Arena *arena, const JobContext *context) {
    return path_join(arena, context->folder, "marked.pdf");
}

/* This runs in the worker. */
static int prepare_plan(const ServiceProxy *service, const JobContext *context, const RasterFormat *format,
                        PreparedPlan *ret, Error *err) {
    _cleanup_(ppd_closep) ppd_file_t *ppd = ppdOpenFile(context->ppd_path);
    if (!ppd)
        return error_set(err, -EBADMSG, "the PPD cannot be read");

    _cleanup_(resolved_job_done) ResolvedJob resolved = {0};
    Arena *arena = &resolved.arena;
    const ColourPlan *plan = &resolved.plan;
    Job job = job_read(arena, ppd, context->queue, context->options, format);
    resolve_job(service, &job, &context->circumstances, &context->document, &resolved);

    *ret = (PreparedPlan){.action = plan->action, .in_doubt = plan->in_doubt};
    if (plan->in_doubt) {
        copy_text(ret->notice, sizeof ret->notice, plan->reason.text);
        return 0;
    }

    if (plan->action == PLAN_HOLD) {
        copy_text(ret->notice, sizeof ret->notice, plan->hold_reason.text);
        return 0;
    }

    ret->summary = plan_summarise(arena, plan);
    if (!context->quiet)
        log_plan(arena, plan);
    if (plan->profile)
        copy_text(ret->notice, sizeof ret->notice, notice_of_conversion(arena, &job, plan));

    const char *driver_options = driver_options_for_plan(arena, ppd, context->correction, &job, plan);
    copy_text(ret->driver_options, sizeof ret->driver_options, driver_options);

    int r = render_plan_make(arena, plan, format, context->folder, &ret->render, err);
    ret->render.tags_jpegs = resolved.document.has_tagged_jpegs;
    if (r < 0 || plan->sets.count <= 1 || context->quiet)
        return r;
    return pdf_mark_pages(context->document.path, plan, plan_job_marked_document(arena, context), err);
}

PreparedPlan plan_job(const JobContext *context, const RasterFormat *format) {
    PreparedPlan prepared = {0};
    Worker worker;
    Error err;
    if (worker_fork(&worker, &err) == WORKER_CHILD) {
        int r = prepare_plan(&worker.service, context, format, &prepared, &err);
        worker_exit(&worker, r, &prepared, sizeof prepared, &err);
    }

    if (worker_wait(&worker, &prepared, sizeof prepared, &err) < 0)
        return plan_job_after_failure(context, err.message);
    if (prepared.in_doubt)
        return plan_job_after_failure(context, prepared.notice);
    return prepared;
}
