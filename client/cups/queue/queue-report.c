#include "client/cups/queue/queue-report.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"

#include "client/cups/queue/dry-run.h"
#include "client/cups/queue/simulate.h"
#include "client/job/decide.h"

/* What all parts of one report share. */
typedef struct ReportScope {
    const ServiceProxy *service;
    Arena *arena;
    const Queue *queue;
    const DryRun *job; /* one with the report's options */
} ReportScope;

/* Returns why the job gets no profile whatever is installed, by the filter's own rules. */
static Explanation reason_without_profile(const ReportScope *scope, const Job *job) {
    PlanInput input = {.job = job, .circumstances = scope->job->circumstances};

    ColourPlan plan;
    return decide_without_profile(scope->arena, &input, &plan) ? plan.reason : (Explanation){0};
}

static Explanation find_bypass(const ReportScope *scope) {
    const Job *job = &scope->job->job;

    Explanation reason = reason_without_profile(scope, job);
    if (!reason.code && job->named_profile)
        return EXPLAIN(scope->arena, "profile-named", "the job names its profile, {profile}",
                       job->named_profile);
    return reason;
}

/* Returns NULL if the option or the choice is NULL or unknown. */
static const char *choice_label(Arena *arena, ppd_option_t *option, const char *code) {
    const ppd_choice_t *choice = code ? ppdFindChoice(option, code) : NULL;
    return choice ? arena_strdup(arena, choice->text) : NULL;
}

static const char *choice_of_paper(const ppd_option_t *option, const PaperOptions *options) {
    return option ? pairs_find(&options->driver, option->keyword) : NULL;
}

static void report_driver_settings(Arena *arena, ppd_file_t *ppd, const PaperOptions *options,
                                   PaperReport *report) {
    ppd_option_t *medium = medium_option(ppd);
    ppd_option_t *quality = quality_option(ppd);
    const ppd_option_t *ink = ink_option(ppd);

    report->medium_code = choice_of_paper(medium, options);
    report->medium_label = choice_label(arena, medium, report->medium_code);
    report->quality_label = choice_label(arena, quality, choice_of_paper(quality, options));

    FOREACH (setting, &options->driver) {
        const ppd_option_t *option = ppdFindOption(ppd, setting->name);
        if (option && option != medium && option != quality && option != ink)
            LIST_PUSH(arena, &report->other_options, *setting);
    }
}

static int find_trouble(const ReportScope *scope, const Job *job, PaperReport *report, Error *err) {
    Arena *arena = scope->arena;
    report->trouble = reason_without_profile(scope, job);
    if (!paper_is_installed(report->paper))
        report->trouble = explain_missing_profile(arena, report->paper);
    if (report->trouble.code)
        return 0;

    Answer answer;
    int r = job_select(scope->service, arena, job, &answer, err);
    if (r < 0 || answer_best(&answer))
        return r;

    report->trouble = explain_nearest(arena, &answer);
    if (!report->trouble.code)
        report->trouble =
            EXPLAIN(arena, "other-colour-space", "it is for {profile_space}, and the job has {job_space}",
                    paper_profile(report->paper)->colorspace,
                    text_or(pairs_find(&job->conditions, "colorspace"), "another colour space"));
    return 0;
}

static bool sets_colour_mode(const char *options) {
    _cleanup_(options_done) CupsOptions given = options_parse(options);
    return options_get(&given, "ColorModel") || options_get(&given, "print-color-mode");
}

static int report_paper(const ReportScope *scope, PaperReport *report, Error *err) {
    Arena *arena = scope->arena;
    const Queue *queue = scope->queue;

    PaperOptions paper;
    int r = paper_options_for(scope->service, arena, queue, report->paper, scope->job->options, &paper, err);
    if (r < 0)
        return r;
    report_driver_settings(arena, queue->ppd, &paper, report);

    const char *from_paper =
        paper_options_for_renderer(arena, buffer_span(&queue->text), paper.options, paper.uncorrected);
    Job job = job_simulate(arena, queue, arena_printf(arena, "%s %s", scope->job->options, from_paper));

    /* A paper with a grey profile is meant for the jobs that ask for grey, so it is tried with one of those. */
    if (streq(paper_profile(report->paper)->colorspace, "GRAY") &&
        !sets_colour_mode(scope->job->request.typed)) {
        job.output.model = MODEL_GREY;
        job.conditions = pairs_with(arena, &job.conditions, "colorspace", "GRAY");
    }
    return find_trouble(scope, &job, report, err);
}

static bool has_working_paper(const QueueReport *report, const char *medium) {
    FOREACH (paper, &report->paper_reports)
        if (!paper->trouble.code && streq(paper->medium_code, medium))
            return true;
    return false;
}

/* Returns a group that has no media yet. */
static MediaGroup group_of_cell(const QueueReport *report, const MatrixCell *cell) {
    const char *medium = cell->choices[AXIS_MEDIUM];
    SelectStatus status = select_status_of(&cell->answer, /* has_medium= */ !isempty(medium));

    if (status == SELECT_NONE)
        return (MediaGroup){.status = has_working_paper(report, medium) ? SELECT_NEEDS_PAPER : SELECT_NONE};
    return (MediaGroup){.status = status,
                        .matches = cell->profile ? cell->answer.matches : cell->answer.rejected};
}

static bool have_same_answer(const MediaGroup *a, const MediaGroup *b) {
    if (a->status != b->status || a->matches.count != b->matches.count)
        return false;

    for (size_t i = 0; i < a->matches.count; i++)
        if (!streq(a->matches.items[i].profile.path, b->matches.items[i].profile.path))
            return false;
    return true;
}

static void add_to_groups(Arena *arena, QueueReport *report, MediaGroup group, const char *medium) {
    FOREACH (known, &report->media_groups)
        if (have_same_answer(known, &group)) {
            strings_add(arena, &known->media, medium);
            return;
        }

    LIST_PUSH(arena, &group.media, medium);
    LIST_PUSH(arena, &report->media_groups, group);
}

/* The row has the medium's cells, one for each quality. */
static void group_medium(Arena *arena, const Queue *queue, const MatrixAxis *qualities, const MatrixCell row[],
                         QueueReport *report) {
    const char *medium =
        text_or(choice_label(arena, medium_option(queue->ppd), row->choices[AXIS_MEDIUM]), "any medium");
    ppd_option_t *option = qualities->option ? ppdFindOption(queue->ppd, qualities->option) : NULL;
    size_t count = qualities->choices.count;

    for (size_t i = 0; i < count; i++) {
        MediaGroup group = group_of_cell(report, &row[i]);

        Strings alike = {0};
        for (size_t j = 0; j < count; j++) {
            MediaGroup other = group_of_cell(report, &row[j]);
            const char *quality = row[j].choices[AXIS_QUALITY];
            if (have_same_answer(&group, &other))
                LIST_PUSH(arena, &alike, text_or(choice_label(arena, option, quality), quality));
        }

        const char *label = medium;
        if (alike.count != count)
            label = arena_printf(arena, "%s (%s)", medium, strings_join(arena, &alike, " / "));
        add_to_groups(arena, report, group, label);
    }
}

static int compare_groups(const void *first, const void *second) {
    const MediaGroup *a = first;
    const MediaGroup *b = second;

    if (a->status != b->status)
        return CMP(a->status, b->status);
    return strcmp(a->media.items[0], b->media.items[0]);
}

static bool is_in_use(const QueueReport *report, const char *id) {
    FOREACH (cell, &report->cells)
        if (streq(cell_profile_id(cell), id))
            return true;
    return papers_find_by_profile(&report->papers, id) != NULL;
}

static int find_unconfirmed(const ServiceProxy *service, Arena *arena, const Queue *queue, QueueReport *report,
                            Error *err) {
    Job job = job_simulate(arena, queue, "");
    Pairs conditions = pairs_with(arena, &(Pairs){0}, "printer", pairs_find(&job.conditions, "printer"));
    conditions = pairs_with(arena, &conditions, "queue", queue->name);

    ProfileInfos profiles;
    int r = service_list_profiles(service, arena, &conditions, &profiles, err);
    if (r < 0)
        return r;

    FOREACH (profile, &profiles) {
        bool is_paper =
            profile_fact(profile, "queue", STATED_FACTS) && profile_fact(profile, "paper", STATED_FACTS);
        bool is_for_printer = profile->summary.device_class == PROFILE_CLASS_OUTPUT;
        if (is_for_printer && !is_paper && !is_in_use(report, profile->summary.id))
            LIST_PUSH(arena, &report->unconfirmed, *profile);
    }
    return arena_check(arena, err);
}

int queue_report_make(const ServiceProxy *service, Arena *arena, const Queue *queue, const DryRun *job,
                      QueueReport *ret, Error *err) {
    ReportScope scope = {.service = service, .arena = arena, .queue = queue, .job = job};
    *ret = (QueueReport){.bypass = find_bypass(&scope)};

    MatrixAxes axes = axes_of_media(arena, queue->ppd);
    if (arena->failed)
        return error_memory(err);
    int r = option_matrix_fill(service, arena, queue, &axes, job->options, &ret->cells, err);
    if (r < 0)
        return r;

    /* The rest of the report is of use even while assignments are unavailable. */
    r = service_list_papers(service, arena, queue->name, &ret->papers, err);
    if (r == -EIO)
        ret->papers_error = arena_strdup(arena, err->message);
    else if (r < 0)
        return r;

    FOREACH (paper, &ret->papers) {
        PaperReport report = {.paper = paper};
        r = report_paper(&scope, &report, err);
        if (r < 0)
            return r;
        LIST_PUSH(arena, &ret->paper_reports, report);
    }

    const MatrixAxis *qualities = &axes.items[AXIS_QUALITY];
    for (size_t i = 0; i < ret->cells.count; i += qualities->choices.count)
        group_medium(arena, queue, qualities, &ret->cells.items[i], ret);
    if (arena->failed)
        return error_memory(err);
    LIST_SORT(&ret->media_groups, compare_groups);

    return find_unconfirmed(service, arena, queue, ret, err);
}
