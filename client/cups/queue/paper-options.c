#include "client/cups/queue/paper-options.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

#define SUGGESTED_MAX 3

typedef struct Fitting {
    IccmatchClient *client;
    Arena *arena;
    const Queue *queue;
    const Paper *paper;
    const Value *profile;
    const char *options;
    Job job; /* before any change */
    PaperOptions setup;
} Fitting;

int choices_meaning(IccmatchClient *client, Arena *arena, const ppd_option_t *option, const char *name,
                    const Strings *values, Strings *ret, Error *err) {
    const Value *readings;
    *ret = (Strings){0};
    if (!option || values->count == 0)
        return 0;
    IccmatchRequest *request = iccmatch_request_new(ICCMATCH_NORMALIZE);
    iccmatch_request_set_flag(request, "force", true);
    FOREACH (value, values)
        iccmatch_request_add_pair(request, name, *value);
    for (int i = 0; i < option->num_choices; i++) {
        iccmatch_request_add_pair(request, name, option->choices[i].choice);
        iccmatch_request_add_pair(request, name, option->choices[i].text);
    }
    int r = question_ask(client, arena, request, &readings, err);
    /* The very code comes first, then codes that mean the same, then labels. */
    for (size_t way = 0; r >= 0 && way < 3; way++)
        for (size_t i = 0; i < (size_t)option->num_choices; i++)
            for (size_t j = 0; j < values->count; j++) {
                const Value *reading = value_at(readings, values->count + 2 * i + (way == 2));
                if (way == 0 ? strcaseeq(option->choices[i].choice, values->items[j])
                             : streq(value_get_string(reading, "normal"),
                                     value_get_string(value_at(readings, j), "normal")))
                    strings_add(arena, ret, arena_strdup(arena, option->choices[i].choice));
            }
    return r;
}

bool has_resolution(Arena *arena, const Queue *queue, const char *options, const char *dpi) {
    Job job = job_simulate(arena, queue, options);
    char *rest;
    unsigned long across = strtoul(text_or(pairs_find(&job.conditions, "resolution"), ""), &rest, 10),
                  down = *rest == 'x' ? strtoul(rest + 1, NULL, 10) : 0;
    return MAX(across, down) == strtoul(dpi, NULL, 10);
}

static const char *options_with(const Fitting *f, const ppd_option_t *option, const char *choice) {
    return arena_printf(f->arena, "%s %s %s", f->options, options_text(f->arena, &f->setup.driver),
                        option ? option_text(f->arena, option->keyword, choice) : "");
}

static const char *label_of(const ppd_option_t *option, const char *choice) {
    for (int i = 0; i < option->num_choices; i++)
        if (streq(option->choices[i].choice, choice))
            return option->choices[i].text;
    return choice;
}

/* A driverless printer goes by the job's attributes, which cupsd gives the backend without asking a filter. */
static void note_untold(Fitting *f, const ppd_option_t *option, const char *own, const char *wanted) {
    _cleanup_(options_done) CupsOptions options =
        options_parse(options_as_passed(f->arena, f->queue, f->options));
    if (!f->queue->driverless || !text_in_list(option->keyword, "MediaType cupsPrintQuality"))
        return;
    f->setup.contradicted |= options_get(&options, option->keyword) && !strcaseeq(own, "Auto");
    LIST_PUSH(f->arena, &f->setup.warnings,
              arena_printf(f->arena,
                           "%s needs the %s '%s', but the job has '%s', and a driverless printer is told only "
                           "what the job has; choose that too (%s=%s)",
                           f->paper->label, option->text, label_of(option, wanted), label_of(option, own),
                           option->keyword, wanted));
}

static void choose(Fitting *f, const ppd_option_t *option, const Strings *choices) {
    const char *own = option ? pairs_find(&f->job.driver_settings, option->keyword) : NULL;
    if (!option || choices->count == 0 || option_is_equipment(f->queue->ppd, option))
        return;
    const char *choice = own && strings_contain(choices, own) ? own : choices->items[0];
    if (!streq(choice, own))
        note_untold(f, option, text_or(own, ""), choice);
    f->setup.driver = pairs_with(f->arena, &f->setup.driver, arena_strdup(f->arena, option->keyword), choice);
}

static Strings choices_of(Arena *arena, const ppd_option_t *option, const Strings *values) {
    Strings choices = {0};
    for (int i = 0; option && i < option->num_choices; i++) {
        const ppd_choice_t *choice = &option->choices[i];
        bool wanted = !values;
        FOREACH (value, values ? values : &choices)
            wanted |= strcaseeq(*value, choice->choice) || strcaseeq(*value, ink_of_choice(choice));
        if (wanted)
            LIST_PUSH(arena, &choices, arena_strdup(arena, choice->choice));
    }
    return choices;
}

static Strings with_resolution(const Fitting *f, const ppd_option_t *option, const Strings *choices,
                               const char *dpi) {
    Strings fitting = {0};
    FOREACH (choice, choices)
        if (has_resolution(f->arena, f->queue, options_with(f, option, *choice), dpi))
            LIST_PUSH(f->arena, &fitting, *choice);
    return fitting;
}

static int set_quality(Fitting *f, Error *err) {
    ppd_option_t *option = quality_option(f->queue->ppd),
                 *resolutions = ppdFindOption(f->queue->ppd, "Resolution");
    const char *dpi = paper_fact(f->paper, "resolution");
    Strings qualities = profile_facts(f->arena, f->profile, "quality", /* guesses= */ true), choices,
            exact = profile_facts(f->arena, f->profile, "driver-quality", /* guesses= */ false);
    int r = choices_meaning(f->client, f->arena, option, "quality", &qualities, &choices, err);
    if (r < 0)
        return r;
    exact = choices_of(f->arena, option, &exact);
    if (exact.count > 0 && (choices.count == 0 || strings_contain(&choices, exact.items[0])))
        choices = exact;
    Strings candidates =
                choices.count > 0 || qualities.count > 0 ? choices : choices_of(f->arena, option, NULL),
            fitting = dpi ? with_resolution(f, option, &candidates, dpi) : (Strings){0};
    choose(f, option, fitting.count > 0 ? &fitting : &choices);
    if (dpi && fitting.count == 0) {
        candidates = choices_of(f->arena, resolutions, NULL);
        fitting = with_resolution(f, resolutions, &candidates, dpi);
        choose(f, resolutions, &fitting);
    }
    return 0;
}

static bool has_profile_for(const Fitting *f, const Job *job) {
    FOREACH (profile, &f->paper->profiles)
        if (streq(value_get_string(*profile, "colorspace"), pairs_find(&job->conditions, "colorspace")))
            return true;
    return false;
}

/* Whoever asks for grey does not get colour, nor the other way round. */
static void set_colour_model(Fitting *f) {
    ppd_option_t *option = ppdFindOption(f->queue->ppd, "ColorModel");
    Strings all = choices_of(f->arena, option, NULL), fitting = {0};
    if (has_profile_for(f, &f->job) || raster_format_model(&f->job.form) == MODEL_GREY)
        return;
    FOREACH (choice, &all) {
        Job job = job_simulate(f->arena, f->queue, options_with(f, option, *choice));
        if (raster_format_model(&job.form) != MODEL_GREY && has_profile_for(f, &job))
            LIST_PUSH(f->arena, &fitting, *choice);
    }
    choose(f, option, &fitting);
}

static void set_driver_options(Fitting *f) {
    VALUE_FOREACH (fact, value_get(f->profile, "facts")) {
        const char *name = value_get_string(fact->value, "name");
        ppd_option_t *option = ppdFindOption(f->queue->ppd, name);
        /* The registry's names have short ones, but for colord's Quality. */
        if (!option || !streq(name, value_get_string(fact->value, "short")) || streq(name, "Quality") ||
            startswith(option->keyword, QUEUE_MARK))
            continue;
        Strings values = profile_facts(f->arena, f->profile, name, /* guesses= */ false),
                choices = choices_of(f->arena, option, &values);
        choose(f, option, &choices);
    }
}

/* Renderers of PWG raster obey IPP's spellings before the PPD's. */
static void set_twins(Fitting *f, const CupsOptions *options) {
    static const char *const twins[][2] = {{"MediaType", "media-type"}, {"Resolution", "printer-resolution"}};
    for (size_t i = 0; i < ELEMENTSOF(twins); i++)
        if (options_get(options, twins[i][1]))
            f->setup.driver =
                pairs_with(f->arena, &f->setup.driver, twins[i][1], pairs_find(&f->setup.driver, twins[i][0]));
}

int paper_options_for(IccmatchClient *client, Arena *arena, const Queue *queue, const Paper *paper,
                      const char *options, PaperOptions *ret, Error *err) {
    _cleanup_(options_done) CupsOptions given = options_parse(options);
    Fitting f = {client,
                 arena,
                 queue,
                 paper,
                 paper->profiles.items[0],
                 options,
                 .job = job_simulate(arena, queue, options)};
    Strings media = profile_facts(arena, f.profile, "media-type", /* guesses= */ false), choices,
            inks = profile_facts(arena, f.profile, "ink", /* guesses= */ true), ids = {0};
    int r = choices_meaning(client, arena, medium_option(queue->ppd), "media-type", &media, &choices, err);
    if (r < 0)
        return r;
    choose(&f, medium_option(queue->ppd), &choices);
    choices = choices_of(arena, ink_option(queue->ppd), &inks);
    choose(&f, ink_option(queue->ppd), &choices);
    set_colour_model(&f);
    set_driver_options(&f);
    r = set_quality(&f, err);
    set_twins(&f, &given);

    FOREACH (profile, &paper->profiles)
        LIST_PUSH(arena, &ids, value_get_string(*profile, "id"));
    f.setup.uncorrected = f.job.correction == CORRECTION_UNSET ? !streq(paper_fact(paper, "correction"), "on")
                                                               : f.job.correction == CORRECTION_OFF;
    f.setup.options =
        arena_printf(arena, "%s %s iccmatch-among=%s iccmatch-correction=%s",
                     options_text(arena, &f.setup.driver), option_text(arena, OPTION_PAPER, paper->name),
                     strings_join(arena, &ids, "+"), f.setup.uncorrected ? "off" : "on");
    *ret = f.setup;
    return r < 0 ? r : arena_check(arena, err);
}

/* For a shorter name, or one that several papers have: the job's own settings choose, or else the name alone.
 * Returns whether any profile fits, which need not be a paper. */
static int find_by_name(IccmatchClient *client, Arena *arena, const Papers *papers, const Job *job,
                        const Paper **ret, Error *err) {
    Job plain = {.conditions = pairs_with(arena, &job->typed, "queue", pairs_find(&job->conditions, "queue"))};
    const Job *const questions[] = {job, &plain};
    const Value *answer, *match = NULL;
    for (size_t i = 0; i < ELEMENTSOF(questions) && !match; i++) {
        int r = question_ask(client, arena, job_request(ICCMATCH_SELECT, questions[i]), &answer, err);
        if (r < 0)
            return r;
        match = value_at(value_get(answer, "matches"), 0);
    }
    *ret = paper_with_profile(papers, value_get_string(match, "id"));
    return match != NULL;
}

/* A part of a name is not taken for the paper: Photo Rag is not Photo Rag Baryta. */
static const char *complaint_of_name(Arena *arena, const Papers *papers, const char *typed) {
    Suggestion suggestion = {.typed = typed};
    Strings alike = {0}, words = strings_split(arena, typed, " ");
    FOREACH (paper, papers) {
        bool has_all = true;
        FOREACH (word, &words)
            has_all &= strstr(text_squash(arena, paper->label), text_squash(arena, *word)) != NULL;
        if (has_all && alike.count < SUGGESTED_MAX)
            LIST_PUSH(arena, &alike, arena_printf(arena, "'%s'", paper->label));
        suggestion_offer(&suggestion, paper->keyword);
        suggestion_offer(&suggestion, paper->label);
    }
    return arena_printf(arena, "'%s' is not one of the queue's papers, so no driver setting follows from it%s",
                        text_excerpt(arena, typed),
                        alike.count > 0
                            ? arena_printf(arena, " (did you mean %s?)", strings_join(arena, &alike, " or "))
                            : suggestion_text(arena, &suggestion));
}

int paper_options_for_job(IccmatchClient *client, Arena *arena, const Queue *queue, const char *options,
                          PaperOptions *ret, Error *err) {
    const char *chosen =
        menu_chosen_paper(arena, buffer_span(&queue->text), options_as_passed(arena, queue, options));
    Papers papers;
    *ret = (PaperOptions){.options = chosen ? option_text(arena, OPTION_PAPER, chosen) : ""};
    if (!chosen || strcaseeq(chosen, CHOICE_NONE))
        return 0;
    int r = papers_of_queue(client, arena, queue->name, &papers, err);
    if (r < 0)
        return r;
    const Paper *paper = papers_find(arena, &papers, chosen);
    /* A dialog may remember the keyword from before the paper had a namesake. */
    FOREACH (other, &papers)
        if (!paper && strcaseeq(paper_keyword(arena, other->name), chosen))
            ret->options = option_text(arena, OPTION_PAPER, other->name);
    Job job = job_simulate(arena, queue, arena_printf(arena, "%s %s", options, ret->options));
    r = paper ? 0 : find_by_name(client, arena, &papers, &job, &paper, err);
    if (r == 0 && !paper) {
        LIST_PUSH(arena, &ret->warnings, complaint_of_name(arena, &papers, chosen));
        ret->contradicted = true;
    }
    return r < 0 || !paper ? MIN(r, 0) : paper_options_for(client, arena, queue, paper, options, ret, err);
}
