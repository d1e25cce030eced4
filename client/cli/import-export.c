/* The commands export and import, which exchange the assignments as a CSV table. */
#include "base/encoding.h"
#include "base/file.h"
#include "base/map.h"
#include "client/cli/colord-import.h"
#include "client/cli/output.h"
#include "client/cli/profile-argument.h"
#include "client/cli/queue-facts.h"
#include "client/cli/session.h"
#include "client/colord/mappings.h"
#include "client/common/import-result.h"
#include "client/common/paper-info.h"

/* The table of an import's changes is cut after this many lines. */
#define REPORT_LINES_MAX 10000
/* An import that changes more profiles is taken to touch every queue. */
#define TRACED_PROFILES_MAX 200

static void print_escaped_lines(Arena *arena, const char *text) {
    Strings lines = strings_split(arena, text, "\r\n");
    FOREACH (line, &lines)
        say(stdout, "%s", *line);
}

int command_export(Cli *cli, Error *err) {
    if (cli_has(cli, OPTION_WITH_PROFILES))
        return export_with_profiles(cli, err);

    int r = cli_connect(cli, err);
    if (r < 0)
        return r;

    const char *csv;
    r = service_export(&cli->service, &cli->arena, cli_request(cli, ICCMATCH_EXPORT, NULL), &csv, err);
    if (r < 0)
        return r;

    /* Without the mark, Excel takes UTF-8 for the local code page. */
    const char *marked_csv = arena_printf(&cli->arena, UTF8_BYTE_ORDER_MARK "%s", csv);
    if (cli->arena.failed)
        return error_memory(err);

    const char *path = cli->words.count > 0 ? cli->words.items[0] : cli_option(cli, OPTION_OUTPUT);
    if (path && !streq(path, "-"))
        return file_replace(path, span_of_text(marked_csv), err);

    if (cli_has(cli, OPTION_JSON))
        print_json(value_adopt_string(&cli->arena, csv));
    else if (isatty(STDOUT_FILENO))
        print_escaped_lines(&cli->arena, csv);
    else
        fputs(marked_csv, stdout);
    return EXIT_ANSWER;
}

/* Returns NULL for no values, which a table shows as a dash. */
static const char *values_cell(Arena *arena, const Strings *values) {
    return values->count > 0 ? strings_join(arena, values, ", ") : NULL;
}

static void print_changes(const ImportResult *result) {
    TextTable table = {0};
    Arena *arena = &table.arena;
    TABLE_ROW(&table, "ROW", "PROFILE", "NAME", "BEFORE", "AFTER");

    FOREACH (change, &result->changes) {
        const char *profile = change->path ? path_name(change->path) : change->id;
        if (change->paper)
            profile = arena_printf(arena, "%s (%s)", profile, change->paper);

        TABLE_ROW(&table, arena_printf(arena, "%jd", (intmax_t)change->row), profile, change->name,
                  values_cell(arena, &change->before), values_cell(arena, &change->after));
    }
    table_flush(&table, stdout);
}

static const char *plural_ending(int64_t count) {
    return count == 1 ? "" : "s";
}

static void print_import_result(const ImportResult *result) {
    if (result->changes.count > 0)
        print_changes(result);
    if (result->whole_json)
        say(stdout, "and more; --json lists them all");

    FOREACH (absent, &result->not_installed)
        say(stderr, "row %jd: no installed profile has the ID %s; its assignments apply once it is installed",
            (intmax_t)absent->row, absent->id);
    if (result->overruled_file_row > 0)
        say(stderr,
            "row %jd: its id and its file are different profiles, and the id counts; empty the id if the file "
            "is meant",
            (intmax_t)result->overruled_file_row);

    say(stdout, "%jd row%s, %jd change%s%s", (intmax_t)result->rows, plural_ending(result->rows),
        (intmax_t)result->change_count, plural_ending(result->change_count),
        result->dry_run ? "; nothing was changed (dry run)" : "");
}

/* Gives the table to import as CSV text in UTF-8. */
static int read_import_table(Cli *cli, const char *path, const char **ret, Error *err) {
    if (cli_has(cli, OPTION_COLORD))
        return colord_mappings_as_csv(cli, path, ret, err);

    const char *file = streq(path, "-") ? "/dev/stdin" : path;
    int r = encoding_read_file_as(&cli->arena, file, cli_option(cli, OPTION_ENCODING), ret, err);
    if (r == ENCODING_DOUBTFUL)
        return error_set(err, -EILSEQ, "%s, or name its encoding, such as --encoding CP1251", err->message);
    return r;
}

static void touch_changed_queues(Cli *cli, const ImportResult *result) {
    Arena *arena = &cli->arena;
    Map seen = {0};
    size_t profile_count = 0;

    FOREACH (change, &result->changes) {
        if (change->paper)
            strings_add(arena, &cli->touched_queues, paper_id_queue(arena, change->paper));
        if (streq(change->name, "PRINT_queue"))
            FOREACH (queue, &change->before)
                strings_add(arena, &cli->touched_queues, *queue);

        ProfileInfo profile;
        bool is_new = !change->paper && map_add(arena, &seen, change->id, 0);
        if (is_new && ++profile_count <= TRACED_PROFILES_MAX &&
            cli_get_profile(cli, change->id, &profile, &(Error){0}) >= 0)
            cli_touch_queues_of(cli, &profile);
    }

    cli->touches_all_queues = result->whole_json || profile_count > TRACED_PROFILES_MAX;
}

static int send_import(Cli *cli, const char *csv, ImportResult *ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request =
        cli_request_with_text(cli, ICCMATCH_IMPORT, csv);
    iccmatch_request_set_number(request, "report-limit", REPORT_LINES_MAX);
    if (cli_has(cli, OPTION_COLORD))
        iccmatch_request_set_flag(request, "merge", true);

    const Value *reply;
    int r = cli_change(cli, request, /* names_queue= */ false, &reply, err);
    if (r < 0)
        return r;

    *ret = import_result_from_value(&cli->arena, reply);
    if (cli->stored)
        touch_changed_queues(cli, ret);
    return arena_check(&cli->arena, err);
}

/* A table may be meant for other machines too, so what this one's queues lack is no error. */
static void warn_of_what_queues_lack(Cli *cli) {
    if (!cli->stored || !service_is_system(&cli->service))
        return;

    const Strings *queues = cli->touches_all_queues ? NULL : &cli->touched_queues;
    QueueWarnings warnings;
    if (check_queue_facts(cli, queues, &warnings, &(Error){0}) < 0)
        return;

    FOREACH (warning, &warnings)
        say(stderr, "warning: %s: %s", path_name(warning->path), warning->explanation.text);
}

int command_import(Cli *cli, Error *err) {
    if (cli->words.count == 0 && !cli_has(cli, OPTION_COLORD))
        return error_set(err, -EINVAL, "import needs a CSV file, or --colord");

    const char *path = cli->words.count > 0 ? cli->words.items[0] : COLORD_MAPPINGS;
    const char *csv;
    int r = read_import_table(cli, path, &csv, err);
    if (r < 0)
        return r;

    ImportResult result;
    r = send_import(cli, csv, &result, err);
    if (r < 0) {
        bool may_be_stored = r == -ECONNRESET || cli->stored;
        return error_set(err, r, "%s: %s%s", path, err->message, may_be_stored ? "" : "; nothing was imported");
    }

    if (!cli_has(cli, OPTION_JSON))
        print_import_result(&result);
    else if (result.whole_json)
        puts(result.whole_json);
    else
        print_json(result.value);

    warn_of_what_queues_lack(cli);
    return EXIT_ANSWER;
}
