/* export and import. */
#include <md5.h>

#include "base/csv.h"
#include "base/encoding.h"
#include "base/file.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/colord/mappings.h"
#include "icc/id.h"

/* Of a longer report, the table shows so many lines. */
#define REPORT_LINES_MAX 10000

int command_export(Cli *cli, Error *err) {
    const char *path = cli->words.count > 0 ? cli->words.items[0] : cli_option(cli, OPTION_OUTPUT);
    const Value *table;
    int r = cli_ask(cli, ICCMATCH_EXPORT, NULL, &table, err);
    if (r < 0)
        return r;
    /* Without the mark, Excel takes UTF-8 for the local code page. */
    const char *marked = arena_printf(&cli->arena, "\xef\xbb\xbf%s", value_as_string(table));
    if (cli->arena.failed)
        return error_memory(err);
    if (path && !streq(path, "-"))
        return file_replace(path, span_of_text(marked), err);
    if (cli_has(cli, OPTION_JSON))
        print_json(table);
    else if (!isatty(STDOUT_FILENO))
        fputs(marked, stdout);
    else {
        Strings lines = strings_split(&cli->arena, value_as_string(table), "\r\n");
        FOREACH (line, &lines)
            say(stdout, "%s", *line);
    }
    return EXIT_ANSWER;
}

/* colord knows a profile by its header ID or, without one, by the MD5 of the whole file. */
static int learn_colord_ids(Cli *cli, Pairs *ids, Error *err) {
    _cleanup_(pager_done) Pager pager = {0};
    int connected = cli_pager(cli, cli_request(cli, ICCMATCH_LIST, NULL), &pager, err);
    if (connected < 0)
        return connected;
    const Value *profile;
    int r;
    while ((r = pager_next(&pager, &profile, err)) > 0) {
        char digits[MD5_DIGEST_STRING_LENGTH];
        const char *id = arena_strdup(&cli->arena, value_get_string(profile, "id"));
        const char *theirs = value_get(profile, "header_id") ? value_get_string(profile, "header_id")
                                                             : MD5File(value_get_path(profile), digits);
        if (id && theirs)
            LIST_PUSH(&cli->arena, ids, (Pair){arena_strdup(&cli->arena, theirs), id});
    }
    return r;
}

/* Of profiles that share a header ID, the one whose ID it really is; else NULL unless there is just one. */
static const char *translate_id(const Pairs *ids, const char *theirs) {
    const char *found = theirs;
    size_t count = 0;
    FOREACH (pair, ids) {
        if (!streq(pair->name, theirs))
            continue;
        if (streq(pair->value, theirs))
            return theirs;
        found = pair->value;
        count++;
    }
    return count > 1 ? NULL : found;
}

typedef struct ColordRow {
    const char *id;
    Strings queues, devices;
    bool is_default;
} ColordRow;

typedef LIST(ColordRow) ColordRows;

static void add_mapping(Arena *arena, ColordRows *rows, const char *id, const Mapping *mapping) {
    ColordRow *row = NULL;
    FOREACH (other, rows)
        if (streq(other->id, id))
            row = other;
    if (!row)
        LIST_PUSH(arena, rows, (ColordRow){.id = id});
    if (arena->failed)
        return;
    row = row ? row : &rows->items[rows->count - 1];
    const char *queue = startswith(mapping->device, "cups-");
    strings_add(arena, queue ? &row->queues : &row->devices, text_or(queue, mapping->device));
    row->is_default |= mapping->is_default;
}

static int table_from_colord(Cli *cli, const char *path, const char **ret, Error *err) {
    _cleanup_(buffer_done) Buffer table = {0};
    Mappings mappings = {0};
    ColordRows rows = {0};
    Pairs ids = {0};
    int r = mappings_read(&cli->arena, path, &mappings, err);
    if (r >= 0)
        r = learn_colord_ids(cli, &ids, err);
    if (r < 0)
        return r;
    FOREACH (mapping, &mappings) {
        IccId parsed;
        const char *theirs = startswith(mapping->profile, "icc-"),
                   *id = theirs && icc_id_parse(theirs, &parsed) ? translate_id(&ids, theirs) : NULL;
        if (mapping->removed)
            continue;
        if (id)
            add_mapping(&cli->arena, &rows, id, mapping);
        else
            say(stderr, "skipped: colord's '%s' on '%s' does not name one profile file", mapping->profile,
                mapping->device);
    }
    buffer_add_text(&table, "id,queue,MAPPING_device_id,prefer\n");
    FOREACH (row, &rows) {
        buffer_printf(&table, "id:%s,", row->id);
        csv_add_cell(&table, strings_join(&cli->arena, &row->queues, "\n"), false);
        csv_add_cell(&table, strings_join(&cli->arena, &row->devices, "\n"), false);
        buffer_add_text(&table, row->is_default ? "yes\n" : "\n");
    }
    *ret = buffer_to_arena(&table, &cli->arena);
    return 0;
}

static void print_report(Arena *arena, const Value *report) {
    _cleanup_(table_done) TextTable table = {0};
    const Value *changes = value_get(report, "changes");
    if (value_count(changes) > 0)
        TABLE_ROW(&table, "ROW", "PROFILE", "NAME", "BEFORE", "AFTER");
    VALUE_FOREACH (member, changes) {
        const Value *change = member->value, *before = value_get(change, "before"),
                    *after = value_get(change, "after");
        TABLE_ROW(&table, value_to_text(arena, value_get(change, "row")),
                  value_get(change, "path") ? path_name(value_get_string(change, "path"))
                                            : value_get_string(change, "id"),
                  value_get_string(change, "name"), value_count(before) ? value_to_text(arena, before) : NULL,
                  value_count(after) ? value_to_text(arena, after) : NULL);
    }
    table_flush(&table, stdout);
    if (value_get(report, "whole_report"))
        say(stdout, "and more; --json lists them all");
    VALUE_FOREACH (absent, value_get(report, "not_installed"))
        say(stderr, "row %jd: no installed profile has the ID %s; its assignments wait for it",
            (intmax_t)value_get_integer(absent->value, "row"), value_get_string(absent->value, "id"));
    intmax_t rows = value_get_integer(report, "rows"), count = value_get_integer(report, "change_count");
    say(stdout, "%jd row%s, %jd change%s%s", rows, rows == 1 ? "" : "s", count, count == 1 ? "" : "s",
        value_get_integer(report, "dry_run") ? "; nothing was changed (dry run)" : "");
}

int command_import(Cli *cli, Error *err) {
    const char *path = cli->words.count > 0          ? cli->words.items[0]
                       : cli_has(cli, OPTION_COLORD) ? COLORD_MAPPINGS
                                                     : NULL,
               *text;
    const Value *report;
    if (!path)
        return error_set(err, -EINVAL, "import needs a CSV file, or --colord");
    int r = cli_has(cli, OPTION_COLORD)
                ? table_from_colord(cli, path, &text, err)
                : encoding_read_file_as(&cli->arena, streq(path, "-") ? "/dev/stdin" : path,
                                        cli_option(cli, OPTION_ENCODING), &text, err);
    if (r == ENCODING_DOUBTFUL)
        return error_set(err, -EILSEQ, "%s, or name its encoding, such as --encoding CP1251", err->message);
    if (r < 0)
        return r;

    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = cli_request(cli, ICCMATCH_IMPORT, NULL);
    iccmatch_request_add_text(request, text);
    iccmatch_request_set_number(request, "report-limit", REPORT_LINES_MAX);
    if (cli_has(cli, OPTION_COLORD))
        iccmatch_request_set_flag(request, "merge", true);
    r = cli_change(cli, request, /* names_queue= */ false, &report, err);
    if (r < 0)
        return error_set(err, r, "%s: %s%s", path, err->message,
                         r == -ECONNRESET || cli->stored ? "" : "; nothing was imported");
    if (cli_has(cli, OPTION_JSON) && value_get(report, "whole_report"))
        puts(value_get_string(report, "whole_report"));
    else if (cli_has(cli, OPTION_JSON))
        print_json(report);
    else
        print_report(&cli->arena, report);
    return EXIT_ANSWER;
}
