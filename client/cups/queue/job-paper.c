#include "client/cups/queue/job-paper.h"

#include "base/text.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/loaded-paper.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

/* One job for which the paper is being found. */
typedef struct PaperSearch {
    const ServiceProxy *service;
    Arena *arena;
    const Queue *queue;
    const PaperInfos *papers;
    const char *options;
    const char *chosen; /* what the job or the queue's default says; NULL for Auto */
} PaperSearch;

/* Asks the service for a paper that is named loosely, or whose name several have. The job's own settings choose
 * among them, and failing that, the name alone. Gives NULL if no profile fits. */
static int find_profile_by_paper_name(const ServiceProxy *service, Arena *arena, const Job *job,
                                      const Match **ret, Error *err) {
    const char *queue = pairs_find(&job->conditions, "queue");
    Job name_alone = {.conditions = pairs_with(arena, &job->typed, "queue", queue)};
    const Job *const attempts[] = {job, &name_alone};

    *ret = NULL;
    for (size_t i = 0; i < ELEMENTSOF(attempts) && !*ret; i++) {
        Answer answer;
        int r = job_select(service, arena, attempts[i], &answer, err);
        if (r < 0)
            return r;
        *ret = answer_best(&answer);
    }
    return 0;
}

/* A keyword comes first, because dialogs remember that while names change. Returns NULL unless the text means
 * just one paper. */
static const PaperInfo *find_chosen(Arena *arena, const PaperInfos *papers, const char *text) {
    FOREACH (paper, papers)
        if (streq(paper->keyword, text))
            return paper;

    PaperInfos named = papers_named(arena, papers, text);
    return named.count == 1 ? papers_find_by_id(papers, named.items[0].id) : NULL;
}

/* Sets the job up for a paper that it names by something other than its keyword or label. */
static int options_for_loose_name(const PaperSearch *search, PaperOptions *ret, Error *err) {
    Arena *arena = search->arena;
    PaperInfos namesakes = papers_named(arena, search->papers, search->chosen);
    ret->options =
        option_text(arena, OPTION_PAPER, namesakes.count > 0 ? namesakes.items[0].name : search->chosen);
    Job job = job_simulate(arena, search->queue, arena_printf(arena, "%s %s", search->options, ret->options));

    const Match *match;
    int r = find_profile_by_paper_name(search->service, arena, &job, &match, err);
    if (r < 0)
        return r;

    if (!match) {
        ret->conflict = EXPLAIN(
            arena, "unknown-paper",
            "'{paper}' is not one of the queue's papers, so no driver setting is changed for it{suggestion}",
            text_excerpt(arena, search->chosen), papers_suggest(arena, search->papers, search->chosen));
        LIST_PUSH(arena, &ret->warnings, ret->conflict.text);
        return 0;
    }

    /* The profile that fits need not be a paper. */
    const PaperInfo *paper = paper_of_match(search->papers, match);
    return paper ? paper_options_for(search->service, arena, search->queue, paper, search->options, ret, err)
                 : 0;
}

static void warn_if_other_is_loaded(const PaperSearch *search, const char *all_options, PaperOptions *result) {
    Arena *arena = search->arena;
    Job job = job_simulate(arena, search->queue, all_options);
    const PaperInfo *loaded = loaded_paper_in_tray(search->queue, search->papers, &job);
    if (!loaded || loaded == result->paper)
        return;

    result->conflict = EXPLAIN(arena, "other-paper-loaded", "the job is for {paper}, but {loaded} is loaded",
                               result->paper->label, loaded->label);
    LIST_PUSH(arena, &result->warnings, result->conflict.text);
}

static int options_for_chosen(const PaperSearch *search, PaperOptions *ret, Error *err) {
    const PaperInfo *paper = find_chosen(search->arena, search->papers, search->chosen);
    if (!paper)
        return options_for_loose_name(search, ret, err);

    return paper_options_for(search->service, search->arena, search->queue, paper, search->options, ret, err);
}

static int options_for_named(const PaperSearch *search, PaperOptions *ret, Error *err) {
    int r = options_for_chosen(search, ret, err);
    if (r < 0 || !ret->paper)
        return r;

    const char *all_options = arena_printf(search->arena, "%s %s", search->options, ret->options);
    warn_if_other_is_loaded(search, all_options, ret);
    ret->for_neutral = paper_options_for_neutral(search->arena, search->queue, ret->paper, all_options);
    return 0;
}

static int options_for_loaded(const PaperSearch *search, const PaperInfo *loaded, PaperOptions *ret,
                              Error *err) {
    Arena *arena = search->arena;

    /* The paper's name takes the place of the choice None, which is therefore said in another way. */
    bool wants_no_profile = strcaseeq(search->chosen, CHOICE_NONE);
    const char *marks = wants_no_profile ? OPTION_PAPER_LOADED " iccmatch-profile=none" : OPTION_PAPER_LOADED;

    const char *options = arena_printf(arena, "%s %s", search->options, marks);
    int r = paper_options_for(search->service, arena, search->queue, loaded, options, ret, err);
    if (r < 0)
        return r;

    ret->options = arena_printf(arena, "%s %s", ret->options, marks);
    return 0;
}

/* What a person has set in the driver stays, as it does under Auto. */
static bool leaves_correction_to_us(const PaperSearch *search) {
    Arena *arena = search->arena;
    Job job = job_simulate(arena, search->queue, search->options);
    _cleanup_(options_done) CupsOptions off =
        options_parse(text_or(menu_correction(arena, buffer_span(&search->queue->text)), ""));

    for (int i = 0; i < off.count; i++) {
        const ppd_option_t *option = ppdFindOption(search->queue->ppd, off.list[i].name);
        const char *current = pairs_find(&job.driver_settings, off.list[i].name);
        if (option && !strcaseeq(current, option->defchoice) && !strcaseeq(current, off.list[i].value))
            return false;
    }
    return job.correction == CORRECTION_UNSET;
}

/* The application has converted with the profile of one of the medium's papers, so the driver must be set as it
 * is for those. */
static int options_for_own_management(const PaperSearch *search, PaperOptions *ret, Error *err) {
    if (!leaves_correction_to_us(search))
        return 0;

    bool has_paper = false;
    FOREACH (paper, search->papers) {
        bool keeps_correction = streq(paper_setting(paper, "correction"), "on");
        if (has_paper && !keeps_correction)
            continue;

        bool has_medium;
        int r = job_has_medium_of_paper(search->service, search->arena, search->queue, paper, search->options,
                                        &has_medium, err);
        if (r < 0 || (has_medium && keeps_correction))
            return r;
        has_paper |= has_medium;
    }

    ret->uncorrected = has_paper;
    if (has_paper)
        ret->options = arena_printf(search->arena, "%s iccmatch-correction=off", ret->options);
    return 0;
}

/* GTK sends every option, so a paper that is the queue's default shows no intention. */
static bool names_paper_on_purpose(const PaperSearch *search) {
    Span ppd = buffer_span(&search->queue->text);
    const char *of_ppd = menu_default(search->arena, ppd, OPTION_PAPER);
    const char *of_queue =
        menu_chosen_paper(search->arena, ppd, options_as_passed(search->arena, search->queue, ""));

    const char *chosen = search->chosen;
    return chosen && !strcaseeq(chosen, CHOICE_NONE) && !strcaseeq(chosen, of_ppd) &&
           !strcaseeq(chosen, of_queue);
}

bool job_may_have_paper(Arena *arena, Span ppd, const PaperInfos *papers, const char *options) {
    FOREACH (paper, papers)
        if (paper->loaded)
            return true;

    return menu_chosen_paper(arena, ppd, options) != NULL;
}

int paper_options_for_job(const ServiceProxy *service, Arena *arena, const Queue *queue,
                          const PaperInfos *papers, const char *options, PaperOptions *ret, Error *err) {
    const char *chosen =
        menu_chosen_paper(arena, buffer_span(&queue->text), options_as_passed(arena, queue, options));
    PaperSearch search = {service, arena, queue, papers, options, chosen};
    *ret = (PaperOptions){.options = chosen ? option_text(arena, OPTION_PAPER, chosen) : ""};

    if (names_paper_on_purpose(&search))
        return options_for_named(&search, ret, err);

    const PaperInfo *loaded;
    int r = loaded_paper_for_job(service, arena, queue, papers, options, &loaded, err);
    if (r < 0)
        return r;

    if (loaded)
        return options_for_loaded(&search, loaded, ret, err);
    if (strcaseeq(chosen, CHOICE_NONE))
        return options_for_own_management(&search, ret, err);
    return chosen ? options_for_chosen(&search, ret, err) : 0;
}
