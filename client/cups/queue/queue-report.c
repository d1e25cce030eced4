#include "client/cups/queue/queue-report.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/simulate.h"

static const char *label_in(Arena *arena, ppd_option_t *option, const char *code) {
    const ppd_choice_t *choice = code ? ppdFindChoice(option, code) : NULL;
    return choice ? arena_strdup(arena, choice->text) : NULL;
}

static const char *label_set(Arena *arena, ppd_option_t *option, const PaperOptions *setup) {
    return option ? label_in(arena, option, pairs_find(&setup->driver, option->keyword)) : NULL;
}

static int report_paper(IccmatchClient *client, Arena *arena, const Queue *queue, const char *options,
                        PaperReport *report, Error *err) {
    const Value *answer;
    PaperOptions setup;
    int r = paper_options_for(client, arena, queue, report->paper, options, &setup, err);
    if (r < 0)
        return r;
    Job job = job_simulate(arena, queue, arena_printf(arena, "%s %s", options, setup.options));
    const char *space = value_get_string(report->paper->profiles.items[0], "colorspace");
    /* It is for the jobs that ask for grey. */
    if (streq(space, "GRAY") && !*options)
        job.conditions = pairs_with(arena, &job.conditions, "colorspace", space);
    r = question_ask(client, arena, job_request(ICCMATCH_SELECT, &job), &answer, err);
    if (r < 0)
        return r;
    ppd_option_t *medium = medium_option(queue->ppd);
    report->medium = label_set(arena, medium, &setup);
    report->medium_code = medium ? pairs_find(&setup.driver, medium->keyword) : NULL;
    FOREACH (setting, &setup.driver) {
        const ppd_option_t *option = ppdFindOption(queue->ppd, setting->name);
        if (option && option != medium && option != quality_option(queue->ppd) &&
            option != ink_option(queue->ppd))
            LIST_PUSH(arena, &report->further, *setting);
    }
    report->quality = label_set(arena, quality_option(queue->ppd), &setup);
    if (value_count(value_get(answer, "matches")) == 0)
        report->trouble =
            text_or(refusal_of(arena, answer),
                    arena_printf(arena, "it is for %s, and the job has %s", space,
                                 text_or(pairs_find(&job.conditions, "colorspace"), "another colour space")));
    return 0;
}

static MediaGroup coverage_of(Arena *arena, const QueueReport *overview, const MatrixCell *cell) {
    const Value *rejected = value_get(cell->answer, "rejected");
    MediaGroup coverage = {.status = select_status_of(cell->answer, *cell->choices[0])};
    FOREACH (report, &overview->reports)
        if (coverage.status == SELECT_NONE && !report->trouble && streq(report->medium_code, cell->choices[0]))
            coverage.status = SELECT_NEEDS_PAPER;
    if (coverage.status >= SELECT_NEEDS_PAPER)
        return coverage;
    coverage.refusal = value_get_string(value_at(rejected, 0), "refusal");
    coverage.matches = cell->match ? value_get(cell->answer, "matches") : rejected;
    VALUE_FOREACH (match, coverage.matches)
        LIST_PUSH(arena, &coverage.paths, value_get_string(match->value, "path"));
    return coverage;
}

static bool fare_alike(Arena *arena, const MediaGroup *a, const MediaGroup *b) {
    return a->status == b->status &&
           streq(strings_join(arena, &a->paths, "\n"), strings_join(arena, &b->paths, "\n"));
}

static void add_coverage(Arena *arena, QueueReport *overview, MediaGroup coverage, const char *media) {
    FOREACH (known, &overview->media_groups)
        if (fare_alike(arena, known, &coverage)) {
            strings_add(arena, &known->media, media);
            return;
        }
    LIST_PUSH(arena, &coverage.media, media);
    LIST_PUSH(arena, &overview->media_groups, coverage);
}

static void add_medium(Arena *arena, const Queue *queue, const MatrixAxis *qualities, const MatrixCell *row,
                       QueueReport *overview) {
    const char *medium = text_or(label_in(arena, medium_option(queue->ppd), row->choices[0]), "any medium");
    ppd_option_t *option = qualities->option ? ppdFindOption(queue->ppd, qualities->option) : NULL;
    for (size_t i = 0; i < qualities->choices.count; i++) {
        MediaGroup coverage = coverage_of(arena, overview, &row[i]);
        Strings alike = {0};
        for (size_t j = 0; j < qualities->choices.count; j++) {
            MediaGroup other = coverage_of(arena, overview, &row[j]);
            if (fare_alike(arena, &coverage, &other))
                LIST_PUSH(arena, &alike,
                          text_or(label_in(arena, option, row[j].choices[1]), row[j].choices[1]));
        }
        add_coverage(arena, overview, coverage,
                     alike.count == qualities->choices.count
                         ? medium
                         : arena_printf(arena, "%s (%s)", medium, strings_join(arena, &alike, " / ")));
    }
}

static int compare_coverages(const void *first, const void *second) {
    const MediaGroup *a = first, *b = second;
    return a->status != b->status ? CMP(a->status, b->status) : strcmp(a->media.items[0], b->media.items[0]);
}

static bool is_in_use(const QueueReport *overview, const Value *profile) {
    const char *id = value_get_string(profile, "id");
    FOREACH (cell, &overview->cells)
        if (streq(value_get_string(cell->match, "id"), id))
            return true;
    return paper_with_profile(&overview->papers, id) != NULL;
}

static int find_unconfirmed(IccmatchClient *client, Arena *arena, const Queue *queue, QueueReport *overview,
                            Error *err) {
    Job job = job_simulate(arena, queue, "");
    Pairs conditions = pairs_with(arena, &(Pairs){0}, "printer", pairs_find(&job.conditions, "printer"));
    const Value *profiles;
    conditions = pairs_with(arena, &conditions, "queue", queue->name);
    int r = question_ask_all(client, arena, request_with_pairs(ICCMATCH_LIST, &conditions), &profiles, err);
    VALUE_FOREACH (profile, r >= 0 ? profiles : NULL)
        if (streq(value_get_string(profile->value, "class"), "output") &&
            !is_in_use(overview, profile->value) &&
            !(profile_fact(profile->value, "queue", /* guesses= */ false) &&
              profile_fact(profile->value, "paper", /* guesses= */ false)))
            LIST_PUSH(arena, &overview->unconfirmed, profile->value);
    return r;
}

int queue_report_make(IccmatchClient *client, Arena *arena, const Queue *queue, const char *options,
                      QueueReport *ret, Error *err) {
    MatrixAxes axes = axes_of_media(arena, queue->ppd);
    *ret = (QueueReport){0};
    int r = arena->failed ? error_memory(err)
                          : option_matrix_fill(client, arena, queue, &axes, options, &ret->cells, err);
    if (r >= 0)
        r = papers_of_queue(client, arena, queue->name, &ret->papers, err);
    /* The cells have the service's own word for that. */
    if (r < 0 && r != -EAGAIN)
        return r;
    FOREACH (paper, &ret->papers) {
        PaperReport report = {.paper = paper};
        if ((r = report_paper(client, arena, queue, options, &report, err)) < 0)
            return r;
        LIST_PUSH(arena, &ret->reports, report);
    }
    for (size_t i = 0; i < ret->cells.count; i += axes.items[1].choices.count)
        add_medium(arena, queue, &axes.items[1], &ret->cells.items[i], ret);
    if (!arena->failed)
        LIST_SORT(&ret->media_groups, compare_coverages);
    r = find_unconfirmed(client, arena, queue, ret, err);
    return r < 0 ? r : arena_check(arena, err);
}

static const char *queue_obstacle(Queue *queue) {
    EnableOptions how = {.dry_run = true};
    Error err;
    if (!queue->temporary && !queue->browsed && queue_read_ppd(queue, &err) < 0)
        return "it has no PPD";
    if (queue_enable(queue, &how, &err) >= 0)
        return NULL;
    return arena_strdup(&queue->arena, text_or(startswith(strstr(err.message, ": "), ": "), err.message));
}

QueueState queue_state(Arena *arena, const char *name) {
    _cleanup_(queue_done) Queue queue = {0};
    Error err;
    const char *obstacle = queue_describe(name, &queue, &err) < 0 ? err.message : queue_obstacle(&queue);
    bool enabled = queue.ppd && hook_is_in_force(&queue.arena, buffer_span(&queue.text));
    return (QueueState){name,
                        queue.ppd ? arena_strdup(arena, queue.ppd->modelname) : NULL,
                        enabled ? NULL : arena_strdup(arena, obstacle),
                        enabled,
                        .strict = enabled && hook_is_strict(buffer_span(&queue.text)),
                        .outdated = !enabled && !obstacle && queue_is_enabled(&queue)};
}
