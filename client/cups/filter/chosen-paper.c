#include "client/cups/filter/chosen-paper.h"

#include "client/cups/filter/cups-log.h"
#include "client/cups/filter/worker.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/paper-options.h"

static int set_up(const ServiceProxy *service, const void *task, void *result, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    const JobContext *commission = task;
    ChosenPaper *chosen = result;
    PaperOptions setup;
    int r = queue_from_ppd(commission->queue, commission->ppd, &queue, err);
    if (r >= 0)
        r = paper_options_for_job(service, &queue.arena, &queue, commission->options, &setup, err);
    if (r < 0)
        return r;
    if (strlen(setup.options) >= sizeof chosen->options)
        return error_set(err, -E2BIG, "its settings are too long");
    FOREACH (warning, &setup.warnings)
        cups_log("WARNING", "%s", *warning);
    snprintf(chosen->options, sizeof chosen->options, "%s", setup.options);
    snprintf(chosen->contradiction, sizeof chosen->contradiction, "%s", text_or(setup.conflict.text, ""));
    chosen->uncorrected = setup.uncorrected;
    return 0;
}

ChosenPaper chosen_paper(const JobContext *commission, Span ppd) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *name = menu_chosen_paper(&arena, ppd, commission->options);
    ChosenPaper chosen = {0};
    Error err;
    if (!name || worker_run(set_up, commission, &chosen, sizeof chosen, &err) >= 0)
        return chosen;
    /* The paper is in the printer all the same. */
    const char *settings = menu_settings(&arena, ppd, name);
    cups_log("WARNING", "cannot look up the paper %s: %s%s", text_excerpt(&arena, name), err.message,
             settings ? "; taking its last known settings" : "");
    chosen = (ChosenPaper){0};
    snprintf(chosen.options, sizeof chosen.options, "%s %s", text_or(settings, ""),
             option_text(&arena, OPTION_PAPER, name));
    return chosen;
}
