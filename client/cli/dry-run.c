#include "client/cli/dry-run.h"

#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/cups/ppd/menu.h"
#include "client/cups/queue/option-matrix.h"
#include "client/cups/queue/paper-options.h"
#include "client/cups/queue/simulate.h"
#include "client/lookup/job-request.h"
#include "client/lookup/resolve.h"

#define PPD_KEYWORD_MAX 40

static const char *job_options(Cli *cli) {
    return strings_join(&cli->arena, &cli->options[OPTION_OUTPUT], " ");
}

int dry_run_open_queue(Cli *cli, const char *name, Queue *queue, Error *err) {
    return cli_has(cli, OPTION_PPD) ? queue_from_ppd(name, cli_option(cli, OPTION_PPD), queue, err)
                                    : queue_open(name, queue, err);
}

/* What people have typed is an error here, where the filter could only warn. */
static int check_job(Cli *cli, const Queue *queue, const char *typed, const char **ret, Error *err) {
    PaperOptions setup = {.options = ""};
    /* The filter asks the system's service, so a dry run should too. */
    cli->prefer_system = true;
    cli->quiet = queue->is_ppd_only;
    int r = cli_await(cli, NULL, err);
    if (r >= 0)
        r = job_check_options(queue->ppd, typed, err);
    if (r >= 0)
        r = paper_options_for_job(&cli->service, &cli->arena, queue, typed, &setup, err);
    if (r < 0)
        return r;
    FOREACH (warning, &setup.warnings)
        say(stderr, "warning: %s", *warning);
    *ret = text_trim(&cli->arena, arena_printf(&cli->arena, "%s %s", typed, setup.options));
    Job job = job_simulate(&cli->arena, queue, *ret);
    return job.fault.code ? error_set(err, -EINVAL, "%s", job.fault.text)
                          : job_check_typed_conditions(&cli->service, &job, err);
}

int dry_run_options(Cli *cli, const Queue *queue, const char **ret, Error *err) {
    const char *typed = job_options(cli);
    /* All media are looked at, whichever paper is the queue's default. */
    bool has_default = !menu_chosen_paper(&cli->arena, (Span){0}, typed) &&
                       menu_chosen_paper(&cli->arena, buffer_span(&queue->text), queue->defaults);
    return check_job(cli, queue,
                     has_default ? arena_printf(&cli->arena, "%s " OPTION_PAPER "=" CHOICE_AUTO, typed) : typed,
                     ret, err);
}

int printer_request(Cli *cli, const Pairs *further, IccmatchRequest **ret, const Value **ret_recipe,
                    Error *err) {
    _cleanup_(queue_done) Queue queue = {0};
    const char *document = cli_option(cli, OPTION_FROM);
    const char *options;
    if (document && access(document, R_OK) < 0)
        return error_errno(err, "read", document);
    int r = dry_run_open_queue(cli, cli_option(cli, OPTION_PRINTER), &queue, err);
    if (r >= 0)
        r = check_job(cli, &queue, job_options(cli), &options, err);
    if (r < 0)
        return r;
    Job job = job_simulate(&cli->arena, &queue, options);
    if (job.management == MANAGEMENT_NONE || job.named_profile || job.output.model == MODEL_UNKNOWN)
        return error_set(err, -ECANCELED, "the filter would not choose: %s",
                         job.management == MANAGEMENT_NONE ? "the job asks for no profile"
                         : job.named_profile               ? "the job names its profile"
                                                           : "no profile can describe the job's raster");
    FOREACH (pair, further)
        job.conditions = pairs_with(&cli->arena, &job.conditions, pair->name, pair->value);
    *ret = cli_request(cli, ICCMATCH_SELECT, &job.conditions);
    request_set_job_options(*ret, &job);

    _cleanup_(resolved_job_done) ResolvedJob resolved = {0};
    resolve_job(&cli->service, &job, &(JobCircumstances){0},
                &(JobDocument){.path = document, .is_picture = true}, &resolved);
    *ret_recipe = value_copy(&cli->arena, colour_plan_to_value(&resolved.arena, &resolved.plan));
    return arena_check(&cli->arena, err);
}

int dry_run_ppd_lines(Cli *cli, const Queue *queue, Error *err) {
    MatrixAxes axes = axes_of_qualifiers(&cli->arena, queue->ppd);
    Strings lines = {0};
    MatrixCells cells;
    const char *options;
    int r = dry_run_options(cli, queue, &options, err);
    if (r >= 0)
        r = option_matrix_fill(&cli->service, &cli->arena, queue, &axes, options, &cells, err);
    if (r < 0)
        return r;
    FOREACH (cell, &cells) {
        if (!cell->profile)
            continue;
        const char *qualifier =
            arena_printf(&cli->arena, "%s.%s.%s", cell->choices[0], cell->choices[1], cell->choices[2]);
        const char *line =
            ppd_profile_line(&cli->arena, qualifier, cell->profile->description, cell->profile->exact_path);
        if (line && strlen(qualifier) <= PPD_KEYWORD_MAX)
            LIST_PUSH(&cli->arena, &lines, line);
        else
            say(stderr, "left out %s: a PPD cannot hold %s", qualifier,
                line ? "so long a qualifier" : cell->profile->path);
    }
    if (cli_has(cli, OPTION_JSON))
        print_json(value_strings(&cli->arena, &lines));
    else
        FOREACH (line, &lines)
            print_path(*line);
    if (lines.count == 0)
        say(stderr, "no profile fits %s; 'iccmatch printer show %s' says why", queue->name, queue->name);
    return lines.count > 0 ? EXIT_ANSWER : EXIT_NONE;
}
