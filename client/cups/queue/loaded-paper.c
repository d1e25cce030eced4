#include "client/cups/queue/loaded-paper.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/queue/driver-choices.h"
#include "client/cups/queue/simulate.h"

const char *paper_tray(const Queue *queue, const PaperInfo *paper) {
    const ppd_option_t *option = ppdFindOption(queue->ppd, PAPER_TRAY);
    return option ? text_or(paper_setting(paper, PAPER_TRAY), option->defchoice) : "";
}

const PaperInfo *loaded_paper_in_tray(const Queue *queue, const PaperInfos *papers, const Job *job) {
    const ppd_option_t *option = ppdFindOption(queue->ppd, PAPER_TRAY);
    const char *tray =
        option ? text_or(pairs_find(&job->driver_settings, option->keyword), option->defchoice) : "";

    const PaperInfo *latest = NULL;
    FOREACH (paper, papers)
        if (paper->loaded && strcaseeq(paper_tray(queue, paper), tray) &&
            (!latest || paper->load_order > latest->load_order))
            latest = paper;
    return latest;
}

/* Gives the driver's choices that may be the medium which the job asks for. Some dialogs send only IPP's
 * spelling, which cupsd passes on as it is. */
static int media_of_job(const ServiceProxy *service, Arena *arena, const Queue *queue, const char *options,
                        Strings *ret, Error *err) {
    const ppd_option_t *option = medium_option(queue->ppd);
    _cleanup_(options_done) CupsOptions given = options_parse(options_as_passed(arena, queue, options));
    const char *in_ipp = options_get(&given, "media-type");

    Strings asked = {0};
    if (in_ipp && !strcaseeq(in_ipp, "auto") && !options_get(&given, option->keyword)) {
        LIST_PUSH(arena, &asked, in_ipp);
        return choices_meaning(service, arena, option, "media-type", &asked, ret, err);
    }

    Job job = job_simulate(arena, queue, options);
    LIST_PUSH(arena, &asked, text_or(pairs_find(&job.driver_settings, option->keyword), option->defchoice));
    *ret = asked;
    return 0;
}

static bool have_medium_in_common(const Strings *first, const Strings *second) {
    FOREACH (one, first)
        FOREACH (other, second)
            if (media_are_same(*one, *other))
                return true;
    return false;
}

/* The further choices count as if they were the paper's. */
static int has_medium(const ServiceProxy *service, Arena *arena, const Queue *queue, const PaperInfo *paper,
                      const char *options, const Strings *further, bool *ret, Error *err) {
    *ret = true;
    if (!medium_option(queue->ppd))
        return 0;

    Strings asked;
    int r = media_of_job(service, arena, queue, options, &asked, err);
    if (r < 0 || have_medium_in_common(&asked, further))
        return r;

    Strings of_paper;
    r = paper_media(service, arena, queue, paper, &of_paper, err);
    *ret = r >= 0 && have_medium_in_common(&asked, &of_paper);
    return r;
}

int job_has_medium_of_paper(const ServiceProxy *service, Arena *arena, const Queue *queue,
                            const PaperInfo *paper, const char *options, bool *ret, Error *err) {
    return has_medium(service, arena, queue, paper, options, &(Strings){0}, ret, err);
}

int loaded_paper_for_job(const ServiceProxy *service, Arena *arena, const Queue *queue,
                         const PaperInfos *papers, const char *options, const PaperInfo **ret, Error *err) {
    *ret = NULL;
    Job job = job_simulate(arena, queue, options);
    const PaperInfo *loaded = loaded_paper_in_tray(queue, papers, &job);
    if (!loaded)
        return 0;

    /* GTK sends every option, so the default shows no intention. Nor does leaving the medium to the printer. */
    const ppd_option_t *option = medium_option(queue->ppd);
    Strings unintended = {0};
    LIST_PUSH(arena, &unintended, option ? option->defchoice : "");
    LIST_PUSH(arena, &unintended, "Auto");

    bool suits;
    int r = has_medium(service, arena, queue, loaded, options, &unintended, &suits, err);
    if (r >= 0 && suits)
        *ret = loaded;
    return r;
}
