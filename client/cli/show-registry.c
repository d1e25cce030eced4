/* The command registry, which shows the names and values that can be asked for. */
#include "client/cli/output.h"
#include "client/cli/session.h"

static void add_row_if_set(TextTable *table, const char *label, const char *text) {
    if (text)
        TABLE_ROW(table, label, text);
}

static void print_entry_fields(const RegistryInfo *entry) {
    TextTable table = {0};
    add_row_if_set(&table, "Name", entry->name);
    add_row_if_set(&table, "Short name", entry->short_name);
    add_row_if_set(&table, "Shown as", entry->label);
    add_row_if_set(&table, "Meaning", entry->meaning);
    add_row_if_set(&table, "Owner", entry->owner);
    add_row_if_set(&table, "Changed", entry->changed);
    add_row_if_set(&table, "Category", entry->category);
    add_row_if_set(&table, "Restriction", entry->restriction);
    add_row_if_set(&table, "Registered", entry->registered_text);
    add_row_if_set(&table, "Unconfirmed", entry->unconfirmed);
    add_row_if_set(&table, "Translations", entry->translations);
    add_row_if_set(&table, "Also called", entry->aliases_text);
    table_flush(&table, stdout);
}

/* Returns "LABEL: TEXT", or "" if there is no text. */
static const char *labelled_text(Arena *arena, const char *label, const char *text) {
    return text ? arena_printf(arena, "%s: %s", label, text) : "";
}

static void print_entry_values(const RegistryInfo *entry) {
    TextTable table = {.indent = 2};
    FOREACH (listed, &entry->values)
        TABLE_ROW(&table, text_or(listed->value, "*"), text_or(listed->description, ""),
                  labelled_text(&table.arena, "also", listed->aliases_text),
                  labelled_text(&table.arena, "near", listed->near_text));

    puts("\nValues");
    table_flush(&table, stdout);
}

static int64_t sorting_rank(const RegistryInfo *entry) {
    return entry->rank > 0 ? entry->rank : INT64_MAX;
}

/* The names that a job is matched by come first, in the order in which they count. Then come the other names
 * for printing, and then the rest. */
static int compare_entries(const void *first_pointer, const void *second_pointer) {
    const RegistryInfo *first = first_pointer;
    const RegistryInfo *second = second_pointer;
    if (sorting_rank(first) != sorting_rank(second))
        return CMP(sorting_rank(first), sorting_rank(second));

    bool first_is_for_printing = startswith(first->name, "PRINT_");
    bool second_is_for_printing = startswith(second->name, "PRINT_");
    if (first_is_for_printing != second_is_for_printing)
        return first_is_for_printing ? -1 : 1;

    return strcasecmp(first->name, second->name);
}

static const char *entry_status_text(const RegistryInfo *entry) {
    if (entry->deprecated)
        return "deprecated";

    return entry->registered ? "ICC" : "unregistered";
}

static void print_entry_list(const RegistryInfos *entries) {
    TextTable table = {0};
    TABLE_ROW(&table, "NAME", "SHORT", "OWNER", "STATUS", "MEANING");

    FOREACH (entry, entries) {
        const char *short_name = streq(entry->name, entry->short_name) ? "" : entry->short_name;
        TABLE_ROW(&table, entry->name, short_name, entry->owner, entry_status_text(entry), entry->meaning);
    }
    table_flush(&table, stdout);
}

static void print_entries_as_json(Arena *arena, const RegistryInfos *entries) {
    Value *list = value_list(arena);
    FOREACH (entry, entries)
        value_append(list, entry->value);

    print_json(list);
}

int command_registry(Cli *cli, Error *err) {
    int r = cli_connect(cli, err);
    if (r < 0)
        return r;

    bool has_name = cli->words.count > 0;
    IccmatchRequest *request =
        cli_request_with_text(cli, ICCMATCH_REGISTRY, has_name ? cli->words.items[0] : "");
    RegistryInfos entries;
    r = service_get_registry(&cli->service, &cli->arena, request, &entries, err);
    if (r < 0)
        return r;

    if (cli_has(cli, OPTION_JSON)) {
        print_entries_as_json(&cli->arena, &entries);
    } else if (has_name && entries.count > 0) {
        print_entry_fields(&entries.items[0]);
        print_entry_values(&entries.items[0]);
    } else {
        LIST_SORT(&entries, compare_entries);
        print_entry_list(&entries);
    }
    return EXIT_ANSWER;
}
