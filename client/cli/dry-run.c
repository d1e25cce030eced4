#include "client/cli/dry-run.h"

#include "client/cli/output.h"
#include "client/cli/reasons.h"
#include "client/cli/session.h"
#include "client/cups/queue/option-matrix.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"

#define PPD_KEYWORD_MAX 40

int dry_run_open_queue(Cli *cli, const char *name, Queue *queue, Error *err) {
    if (cli_has(cli, OPTION_PPD))
        return queue_from_ppd(name, cli_option(cli, OPTION_PPD), queue, err);
    return queue_open(name, queue, err);
}

int dry_run_prepare_from_command(Cli *cli, const Queue *queue, DryRunRequest request, DryRun *run, Error *err) {
    /* The filter asks the system's service, so a dry run should too. */
    cli->prefer_system = true;
    cli->quiet = queue->is_ppd_only;
    int r = cli_await(cli, NULL, err);
    if (r < 0)
        return r;

    request.typed = strings_join(&cli->arena, &cli->options[OPTION_OUTPUT], " ");
    r = job_check_options(queue->ppd, request.typed, err);
    if (r < 0)
        return r;

    r = dry_run_prepare(&cli->service, &cli->arena, queue, &request, run, err);
    if (r < 0)
        return r;

    FOREACH (warning, &run->paper.warnings)
        say(stderr, "warning: %s", *warning);
    if (run->job.fault.code)
        return error_set(err, -EINVAL, "%s", run->job.fault.text);
    return job_check_typed_conditions(&cli->service, &run->job, err);
}

/* Returns why the service's choice would play no part in this job, or NULL. */
static const char *why_nothing_is_chosen(const Job *job) {
    if (job->management == MANAGEMENT_NONE)
        return "the job asks for no profile";
    if (job->named_profile)
        return "the job names its profile";
    if (job->output.model == MODEL_UNKNOWN)
        return "no profile can describe the job's raster";
    return NULL;
}

static void print_selection(Cli *cli, const Answer *answer, const ColourPlan *plan) {
    if (plan->action == PLAN_REFUSE) {
        say(stderr, "the job would stop, because %s", plan->reason.text);
        return;
    }

    const Match *best = answer_best(answer);
    if (best)
        print_path(best->profile.exact_path);
    print_reasons(stderr, answer, cli_program(cli));

    FOREACH (warning, &plan->warnings)
        say(stderr, "warning: %s", *warning);
    if (best || plan->paper)
        say(stderr, "recipe: %s", colour_plan_text(&cli->arena, plan));
    if (plan->action == PLAN_HOLD)
        say(stderr, "the job would be held, because %s", plan->hold_reason.text);
}

int select_for_printer(Cli *cli, const Pairs *further, Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    int r = dry_run_open_queue(cli, cli_option(cli, OPTION_PRINTER), &queue, err);
    if (r < 0)
        return r;

    _cleanup_(dry_run_done) DryRun run = {0};
    r = dry_run_prepare_from_command(cli, &queue, (DryRunRequest){.file = cli_option(cli, OPTION_FROM)}, &run,
                                     err);
    if (r < 0)
        return r;

    const char *why = why_nothing_is_chosen(&run.job);
    if (why)
        return error_set(err, -ECANCELED, "the filter would not choose: %s", why);

    FOREACH (pair, further)
        run.job.conditions = pairs_with(&cli->arena, &run.job.conditions, pair->name, pair->value);
    dry_run_decide(&cli->service, &run);

    /* The filter's request is made once more, with a locale, for the reasons that people read. */
    IccmatchRequest *request = cli_request(cli, ICCMATCH_SELECT, &run.job.conditions);
    request_set_job_options(request, &run.job);
    Answer answer;
    r = service_answer(&cli->service, &cli->arena, request, cli_query_options(cli).limit, &answer, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON)) {
        Value *result = answer_to_value(&cli->arena, &answer);
        value_set(result, "recipe", colour_plan_to_value(&cli->arena, &run.resolved.plan));
        print_json(result);
    } else {
        print_selection(cli, &answer, &run.resolved.plan);
    }
    return run.resolved.plan.action == PLAN_REFUSE ? EXIT_NONE : (int)exit_of_verdict(answer.verdict);
}

static Strings make_profile_lines(Arena *arena, const MatrixCells *cells) {
    Strings lines = {0};

    FOREACH (cell, cells) {
        if (!cell->profile)
            continue;

        const char *qualifier =
            arena_printf(arena, "%s.%s.%s", cell->choices[0], cell->choices[1], cell->choices[2]);
        const char *line =
            ppd_profile_line(arena, qualifier, cell->profile->description, cell->profile->exact_path);
        if (!line)
            say(stderr, "left out %s: a PPD cannot hold %s", qualifier, cell->profile->path);
        else if (strlen(qualifier) > PPD_KEYWORD_MAX)
            say(stderr, "left out %s: a PPD cannot hold so long a qualifier", qualifier);
        else
            LIST_PUSH(arena, &lines, line);
    }
    return lines;
}

int dry_run_ppd_lines(Cli *cli, const Queue *queue, Error *err) {
    _cleanup_(dry_run_done) DryRun run = {0};
    int r = dry_run_prepare_from_command(cli, queue, (DryRunRequest){.all_media = true, .for_any_user = true},
                                         &run, err);
    if (r < 0)
        return r;

    MatrixAxes axes = axes_of_qualifiers(&cli->arena, queue->ppd);
    MatrixCells cells;
    r = option_matrix_fill(&cli->service, &cli->arena, queue, &axes, run.options, &cells, err);
    if (r < 0)
        return r;

    Strings lines = make_profile_lines(&cli->arena, &cells);
    if (cli_has(cli, OPTION_JSON)) {
        print_json(value_strings(&cli->arena, &lines));
    } else {
        FOREACH (line, &lines)
            print_path(*line);
    }

    if (lines.count > 0)
        return EXIT_ANSWER;
    say(stderr, "no profile fits %s; 'iccmatch printer show %s' says why", queue->name, queue->name);
    return EXIT_NONE;
}
