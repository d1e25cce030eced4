#include "client/cups/queue/job-paper.h"

#include "base/text.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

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
static int options_for_loose_name(const ServiceProxy *service, Arena *arena, const Queue *queue,
                                  const PaperInfos *papers, const char *chosen, const char *options,
                                  PaperOptions *ret, Error *err) {
    PaperInfos namesakes = papers_named(arena, papers, chosen);
    ret->options = option_text(arena, OPTION_PAPER, namesakes.count > 0 ? namesakes.items[0].name : chosen);
    Job job = job_simulate(arena, queue, arena_printf(arena, "%s %s", options, ret->options));

    const Match *match;
    int r = find_profile_by_paper_name(service, arena, &job, &match, err);
    if (r < 0)
        return r;

    if (!match) {
        ret->conflict = EXPLAIN(
            arena, "unknown-paper",
            "'{paper}' is not one of the queue's papers, so no driver setting is changed for it{suggestion}",
            text_excerpt(arena, chosen), papers_suggest(arena, papers, chosen));
        LIST_PUSH(arena, &ret->warnings, ret->conflict.text);
        return 0;
    }

    /* The profile that fits need not be a paper. */
    const PaperInfo *paper = paper_of_match(papers, match);
    return paper ? paper_options_for(service, arena, queue, paper, options, ret, err) : 0;
}

int paper_options_for_job(const ServiceProxy *service, Arena *arena, const Queue *queue, const char *options,
                          PaperOptions *ret, Error *err) {
    const char *passed = options_as_passed(arena, queue, options);
    const char *chosen = menu_chosen_paper(arena, buffer_span(&queue->text), passed);

    *ret = (PaperOptions){.options = chosen ? option_text(arena, OPTION_PAPER, chosen) : ""};
    if (!chosen || strcaseeq(chosen, CHOICE_NONE))
        return 0;

    PaperInfos papers;
    int r = service_list_papers(service, arena, queue->name, &papers, err);
    if (r < 0)
        return r;

    const PaperInfo *paper = find_chosen(arena, &papers, chosen);
    if (!paper)
        return options_for_loose_name(service, arena, queue, &papers, chosen, options, ret, err);
    return paper_options_for(service, arena, queue, paper, options, ret, err);
}
