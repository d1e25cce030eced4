#include "client/cups/filter/chosen-paper.h"

#include "base/text.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/worker.h"
#include "client/cups/ppd/cups-options.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/job-paper.h"

static int look_up_paper(const ServiceProxy *service, const JobContext *context, Span ppd, ChosenPaper *ret,
                         Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    PaperInfos papers;
    int r = service_list_papers(service, &arena, context->queue, &papers, err);
    if (r < 0 || !job_may_have_paper(&arena, ppd, &papers, context->options))
        return r;

    _cleanup_(queue_done) Queue queue = {0};
    r = queue_from_ppd(context->queue, context->ppd_path, &queue, err);
    if (r < 0)
        return r;

    /* Only cupsd knows whether the job's paper is a default that it has added itself. */
    if (menu_chosen_paper(&arena, (Span){0}, context->options))
        queue_read_attributes(&queue, &(Error){0});

    PaperOptions paper;
    r = paper_options_for_job(service, &queue.arena, &queue, &papers, context->options, &paper, err);
    if (r < 0)
        return r;
    if (strlen(paper.options) >= sizeof ret->options)
        return error_set(err, -E2BIG, "its settings are too long");

    FOREACH (warning, &paper.warnings)
        cups_log(LEVEL_WARNING, "%s", *warning);

    snprintf(ret->label, sizeof ret->label, "%s", paper.paper ? paper.paper->label : "");
    ret->is_loaded = paper.paper && paper.paper->loaded;
    snprintf(ret->options, sizeof ret->options, "%s", paper.options);
    snprintf(ret->for_neutral, sizeof ret->for_neutral, "%s", text_or(paper.for_neutral, ""));
    snprintf(ret->conflict_code, sizeof ret->conflict_code, "%s", text_or(paper.conflict.code, ""));
    snprintf(ret->conflict_text, sizeof ret->conflict_text, "%s", text_or(paper.conflict.text, ""));
    ret->uncorrected = paper.uncorrected;
    return 0;
}

/* The paper is in the printer whether or not the service answers, so the driver gets what the PPD remembers. */
static ChosenPaper last_known_paper(Arena *arena, Span ppd, const char *name, const Error *cause) {
    const char *settings = menu_settings(arena, ppd, name);
    if (!strcaseeq(name, CHOICE_NONE))
        cups_log(LEVEL_WARNING, "cannot look up the paper %s: %s%s", text_excerpt(arena, name), cause->message,
                 settings ? "; taking its last known settings" : "");

    ChosenPaper paper = {0};
    snprintf(paper.options, sizeof paper.options, "%s %s", text_or(settings, ""),
             option_text(arena, OPTION_PAPER, name));
    return paper;
}

ChosenPaper chosen_paper(const JobContext *context, Span ppd) {
    _cleanup_(arena_done) Arena arena = {0};
    ChosenPaper paper = {0};

    Worker worker;
    Error err;
    if (worker_fork(&worker, &err) == WORKER_CHILD) {
        int r = look_up_paper(&worker.service, context, ppd, &paper, &err);
        worker_exit(&worker, r, &paper, sizeof paper, &err);
    }

    if (worker_wait(&worker, &paper, sizeof paper, &err) >= 0)
        return paper;

    /* Which paper is loaded is known only to the service. The search for a profile reports that it has failed.
     */
    const char *name = menu_chosen_paper(&arena, ppd, context->options);
    return name ? last_known_paper(&arena, ppd, name, &err) : (ChosenPaper){0};
}

Explanation chosen_paper_conflict(const ChosenPaper *paper) {
    if (isempty(paper->conflict_code))
        return (Explanation){0};
    return (Explanation){.code = paper->conflict_code, .text = paper->conflict_text};
}
