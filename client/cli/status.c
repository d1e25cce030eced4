/* status, rescan and registry. */
#include "client/cli/output.h"
#include "client/cli/session.h"

static void print_status(Arena *arena, const Value *status) {
    _cleanup_(table_done) TextTable table = {0};
    TABLE_ROW(&table, "Service",
              arena_printf(arena, "%s, version %s", value_get_string(status, "service"),
                           value_get_string(status, "version")));
    TABLE_ROW(&table, "State", value_get_string(status, "state"));
    TABLE_ROW(&table, "Profiles", value_to_text(arena, value_get(status, "profiles")));
    TABLE_ROW(&table, "Index", text_or(value_get_string(status, "index"), "in memory"));
    TABLE_ROW(&table, "Assignments", value_get_string(status, "assignments"));
    VALUE_FOREACH (folder, value_get(status, "directories"))
        TABLE_ROW(&table, folder == value_members(value_get(status, "directories")) ? "Folders" : "",
                  value_as_string(folder->value));
    table_flush(&table, stdout);
    print_problems(stdout, "", value_get(status, "problems"), /* all= */ true);
    VALUE_FOREACH (file, value_get(status, "unusable"))
        print_problems(stdout, arena_printf(arena, "%s: ", value_get_string(file->value, "path")),
                       value_get(file->value, "problems"), /* all= */ false);
}

int command_status(Cli *cli, Error *err) {
    const Value *status;
    int r = cli_await(cli, &status, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        print_json(status);
    else
        print_status(&cli->arena, status);
    return EXIT_ANSWER;
}

int command_rescan(Cli *cli, Error *err) {
    int r = cli_ask(cli, ICCMATCH_RESCAN, NULL, NULL, err);
    return r < 0 ? r : command_status(cli, err);
}

static void print_entry(Arena *arena, const Value *entry) {
    static const char *const fields[][2] = {{"Name", "name"},
                                            {"Short name", "short"},
                                            {"Shown as", "label"},
                                            {"Meaning", "meaning"},
                                            {"Owner", "owner"},
                                            {"Changed", "changed"},
                                            {"Category", "category"},
                                            {"Restriction", "restriction"},
                                            {"Registered", "registered"},
                                            {"Unconfirmed", "unconfirmed"},
                                            {"Translations", "display"}};
    _cleanup_(table_done) TextTable table = {0};
    for (size_t i = 0; i < ELEMENTSOF(fields); i++)
        if (value_get(entry, fields[i][1]))
            TABLE_ROW(&table, fields[i][0], value_to_text(arena, value_get(entry, fields[i][1])));
    const Value *aliases = value_get(value_get(entry, "match"), "aliases");
    if (aliases)
        TABLE_ROW(&table, "Also called", value_to_text(arena, aliases));
    table_flush(&table, stdout);

    puts("\nValues");
    table.indent = 2;
    VALUE_FOREACH (member, value_get(entry, "values")) {
        const Value *item = member->value;
        const char *also = value_to_text(arena, value_get(item, "aliases")),
                   *near = value_to_text(arena, value_get(item, "near"));
        TABLE_ROW(
            &table, text_or(value_get_string(item, "value"), "*"),
            text_or(value_get_string(value_get(item, "display"), "en"),
                    text_or(value_get_string(item, "format"), text_or(value_get_string(item, "meaning"), ""))),
            also ? arena_printf(arena, "also: %s", also) : "",
            near ? arena_printf(arena, "near: %s", near) : "");
    }
    table_flush(&table, stdout);
}

/* Those that a job is matched by come first, in the order in which they count. */
static int compare_entries(const void *first, const void *second) {
    const Member *a = first, *b = second;
    uint64_t x = (uint64_t)value_get_integer(value_get(a->value, "match"), "rank") - 1,
             y = (uint64_t)value_get_integer(value_get(b->value, "match"), "rank") - 1;
    int order = x != y ? CMP(x, y) : CMP(!startswith(a->key, "PRINT_"), !startswith(b->key, "PRINT_"));
    return order != 0 ? order : strcasecmp(a->key, b->key);
}

int command_registry(Cli *cli, Error *err) {
    _cleanup_(table_done) TextTable table = {0};
    const Value *entries;
    int r = cli_ask(cli, ICCMATCH_REGISTRY, cli->words.count > 0 ? cli->words.items[0] : "", &entries, err);
    if (r < 0)
        return r;
    if (cli_has(cli, OPTION_JSON))
        print_json(entries);
    else if (cli->words.count > 0)
        print_entry(&cli->arena, value_at(entries, 0));
    else {
        TABLE_ROW(&table, "NAME", "SHORT", "OWNER", "STATUS", "MEANING");
        LIST(Member) sorted = {0};
        VALUE_FOREACH (member, entries)
            LIST_PUSH(&cli->arena, &sorted, (Member){value_get_string(member->value, "name"), member->value});
        LIST_SORT(&sorted, compare_entries);
        FOREACH (member, &sorted) {
            const Value *entry = member->value;
            const char *name = value_get_string(entry, "name"), *brief = value_get_string(entry, "short");
            TABLE_ROW(&table, name, streq(name, brief) ? "" : brief, value_get_string(entry, "owner"),
                      value_get_integer(entry, "deprecated")   ? "deprecated"
                      : value_get_integer(entry, "registered") ? "ICC"
                                                               : "unregistered",
                      value_get_string(entry, "meaning"));
        }
        table_flush(&table, stdout);
    }
    return EXIT_ANSWER;
}
