#include "client/cli/printer-report.h"

#include "base/file.h"
#include "client/cli/dry-run.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"
#include "client/cups/queue/queue-report.h"
#include "client/cups/queue/queue-state.h"

#define UNCONFIRMED_MAX 10

static void describe_queue(Cli *cli, const char *name, const ServiceProxy *service, Value *item) {
    _cleanup_(arena_done) Arena arena = {0};
    QueueState state = queue_state(&arena, name);
    Papers papers;
    value_set_string(item, "queue", name);
    value_set_string(item, "printer", state.model);
    value_set_boolean(item, "enabled", state.enabled);
    value_set_boolean(item, "strict", state.strict);
    value_set(item, "papers",
              service && papers_of_queue(service, &arena, name, &papers, &(Error){0}) >= 0
                  ? value_integer(&cli->arena, (int64_t)papers.count)
                  : NULL);
    value_set_string(item, "obstacle",
                     state.outdated ? "its PPD has changed; run 'sudo iccmatch printer refresh'"
                                    : state.obstacle);
}

int printer_list(Cli *cli, Error *err) {
    _cleanup_(table_done) TextTable table = {0};
    Value *list = value_list(&cli->arena);
    Strings names;
    int r = queue_names(&cli->arena, &names, err);
    if (r < 0)
        return r;
    cli->prefer_system = true;
    bool served = names.count > 0 && cli_await(cli, NULL, err) >= 0;
    if (names.count > 0 && !served)
        say(stderr, "note: the papers cannot be counted: %s", err->message);
    TABLE_ROW(&table, "QUEUE", "PRINTER", "PAPERS", "ICCMATCH");
    FOREACH (name, &names) {
        Value *item = value_append_object(list);
        describe_queue(cli, *name, served ? &cli->service : NULL, item);
        const char *obstacle = value_get_string(item, "obstacle");
        TABLE_ROW(&table, *name, value_get_string(item, "printer"),
                  value_to_text(&table.arena, value_get(item, "papers")),
                  value_get_integer(item, "strict")    ? "enabled, strict"
                  : value_get_integer(item, "enabled") ? "enabled"
                  : obstacle                           ? arena_printf(&table.arena, "off: %s", obstacle)
                                                       : "off");
    }
    if (cli_has(cli, OPTION_JSON))
        print_json(list);
    else if (names.count > 0)
        table_flush(&table, stdout);
    else
        say(stderr, "CUPS has no printers; add one in the system's settings, or with lpadmin");
    return EXIT_ANSWER;
}

static const char *path_of(const Paper *paper) {
    return paper_profile(paper)->summary.path;
}

static void print_papers(Cli *cli, const Queue *queue, const QueueReport *overview) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    if (overview->paper_reports.count == 0) {
        print_wrapped(stdout,
                      arena_printf(&cli->arena,
                                   "It has no papers yet; 'iccmatch install FILE --queue %s' adds them.",
                                   shell_word(&cli->arena, queue->name)));
        return;
    }
    puts("\nPapers");
    table.headed = true;
    TABLE_ROW(&table, "PAPER", "MEDIUM", "INK", "QUALITY", "INTENT", "PROFILE");
    FOREACH (report, &overview->paper_reports)
        TABLE_ROW(&table, report->paper->label, report->medium_label, paper_fact(report->paper, "ink"),
                  report->quality_label, paper_fact(report->paper, "intent"),
                  path_name(path_of(report->paper)));
    table_flush(&table, stdout);
    FOREACH (report, &overview->paper_reports)
        if (report->other_options.count > 0)
            TABLE_ROW(&table, arena_printf(&table.arena, "%s also sets %s", report->paper->label,
                                           pairs_text(&table.arena, &report->other_options)));
    FOREACH (report, &overview->paper_reports)
        if (report->trouble.text)
            TABLE_ROW(&table, arena_printf(&table.arena, "%s would get no profile: %s", report->paper->label,
                                           report->trouble.text));
    table_flush(&table, stdout);
}

static const char *fate_text(Arena *arena, const QueueReport *overview, const MediaGroup *coverage) {
    Strings names = {0};
    size_t papers = 0;
    FOREACH (match, &coverage->matches) {
        LIST_PUSH(arena, &names, path_name(match->profile.path));
        FOREACH (paper, &overview->papers)
            papers += streq(path_of(paper), match->profile.path);
    }
    const char *files = strings_join(arena, &names, ", ");
    if (coverage->status == SELECT_FOUND)
        return files;
    if (coverage->status == SELECT_NEEDS_PAPER)
        return "(gap) other settings: choose the paper";
    if (coverage->status == SELECT_NONE)
        return "(gap) no profile";
    return arena_printf(
        arena, "%s %s: %s",
        coverage->status == SELECT_TIE ? arena_printf(arena, "(tie of %zu)", names.count) : "(gap)", files,
        coverage->status == SELECT_TIE && papers >= names.count ? "choose the paper"
                                                                : coverage->matches.items[0].refusal.text);
}

static void print_overview(Cli *cli, const Queue *queue, const QueueReport *overview) {
    _cleanup_(table_done) TextTable table = {.indent = 2};
    print_papers(cli, queue, overview);
    puts("\nWith no paper chosen, by the job's medium");
    FOREACH (coverage, &overview->media_groups)
        TABLE_ROW(&table, fate_text(&table.arena, overview, coverage),
                  strings_join(&table.arena, &coverage->media, ", "));
    table_flush(&table, stdout);
    if (overview->unconfirmed.count == 0)
        return;
    putchar('\n');
    print_wrapped(stdout, arena_printf(&cli->arena,
                                       "Not confirmed; 'iccmatch install FILE --queue %s' makes them papers",
                                       shell_word(&cli->arena, queue->name)));
    for (size_t i = 0; i < MIN(overview->unconfirmed.count, UNCONFIRMED_MAX); i++)
        TABLE_ROW(&table, overview->unconfirmed.items[i].summary.path);
    if (overview->unconfirmed.count > UNCONFIRMED_MAX)
        TABLE_ROW(&table, arena_printf(&table.arena, "and %zu more; --json lists them all",
                                       overview->unconfirmed.count - UNCONFIRMED_MAX));
    table_flush(&table, stdout);
}

static void render_overview(Arena *arena, const QueueReport *overview, Value *result) {
    Value *papers = value_set_list(result, "papers"), *unconfirmed = value_set_list(result, "unconfirmed"),
          *cells = value_set_list(result, "cells");
    FOREACH (report, &overview->paper_reports) {
        Value *item = value_append_object(papers);
        value_set_string(item, "name", report->paper->label);
        value_set_string(item, "choice", report->paper->keyword);
        value_set_path(item, paper_profile(report->paper)->summary.exact_path);
        value_set_string(item, "medium", report->medium_label);
        value_set_string(item, "ink", paper_fact(report->paper, "ink"));
        value_set_string(item, "quality", report->quality_label);
        value_set_string(item, "intent", paper_fact(report->paper, "intent"));
        value_set_string(item, "trouble", report->trouble.text);
    }
    FOREACH (profile, &overview->unconfirmed)
        value_append(unconfirmed, value_string(arena, profile->summary.path));
    FOREACH (cell, &overview->cells) {
        Value *item = value_append_object(cells);
        value_set_string(item, "media_type", *cell->choices[0] ? cell->choices[0] : NULL);
        value_set_string(item, "quality", *cell->choices[1] ? cell->choices[1] : NULL);
        value_set(item, "conditions", item ? pairs_value(item->arena, &cell->conditions) : NULL);
        value_set(item, "answer", answer_to_value(arena, &cell->answer));
    }
}

int printer_show(Cli *cli, const Queue *queue, Error *err) {
    Span ppd = buffer_span(&queue->text);
    const char *options;
    QueueReport overview;
    int r = dry_run_options(cli, queue, &options, err);
    if (r >= 0)
        r = queue_report_make(&cli->service, &cli->arena, queue, options, &overview, err);
    if (r < 0)
        return r;
    bool enabled = hook_is_in_force(&cli->arena, ppd), strict = enabled && hook_is_strict(ppd);
    if (cli_has(cli, OPTION_JSON)) {
        Value *result = value_object(&cli->arena);
        value_set_string(result, "queue", queue->name);
        value_set_boolean(result, "enabled", enabled);
        value_set_boolean(result, "strict", strict);
        render_overview(&cli->arena, &overview, result);
        print_json(result);
        return EXIT_ANSWER;
    }
    say(stdout, "%s: iccmatch is %s%s", queue->name, enabled ? "enabled" : "not enabled",
        strict ? ", and holds jobs that have no sure profile" : "");
    if (!enabled && queue_is_enabled(queue))
        print_wrapped(
            stdout, "its PPD or CUPS's filters have changed; 'sudo iccmatch printer refresh' enables it again");
    print_overview(cli, queue, &overview);
    return EXIT_ANSWER;
}
