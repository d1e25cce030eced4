/* Profiles in words. */
#include "base/text.h"
#include "client/cli/output.h"

const char *facts_summary(Arena *arena, const Value *profile) {
    Strings texts = {0};
    const char *previous = NULL;
    VALUE_FOREACH (fact, value_get(profile, "facts")) {
        const char *name = value_get_string(fact->value, "short");
        if (!text_in_list(name, "printer queue paper media-type ink finish color weight quality resolution") ||
            !value_get(fact->value, "display"))
            continue;
        LIST_PUSH(arena, &texts,
                  arena_printf(arena, "%s%s%s%s%s",
                               streq(previous, name) ? " | "
                               : previous            ? ", "
                                                     : "",
                               streq(previous, name) ? "" : name, streq(previous, name) ? "" : "=",
                               value_get_string(fact->value, "display"),
                               streq(value_get_string(fact->value, "origin"), "inferred") ? "?" : ""));
        previous = name;
    }
    return strings_join(arena, &texts, "");
}

const char *step_whereabouts(Arena *arena, const Value *step) {
    const char *path = value_get_string(step, "path"), *how = value_get_string(step, "resolved_by");
    Strings candidates = {0};
    if (path)
        return arena_printf(arena, "%s (by %s)", path, how);
    VALUE_FOREACH (candidate, value_get(step, "candidates"))
        LIST_PUSH(arena, &candidates, value_get_string(candidate->value, "path"));
    if (candidates.count > 0)
        return arena_printf(arena, "%zu candidates by %s: %s", candidates.count, how,
                            strings_join(arena, &candidates, ", "));
    return step ? "not installed" : "not recorded";
}

static void print_section(const char *title, TextTable *table) {
    if (table->cells.count > 0)
        printf("\n%s\n", title);
    table->indent = 2;
    table_flush(table, stdout);
}

static void print_header(const Value *profile, TextTable *table) {
    static const char *const fields[][2] = {{"Description", "description"},
                                            {"Path", "path"},
                                            {"ID", "id"},
                                            {"Header ID", "header_id"},
                                            {"Class", "class"},
                                            {"Colour space", "colorspace"},
                                            {"PCS", "pcs"},
                                            {"Version", "version"},
                                            {"Created", "created"}};
    for (size_t i = 0; i < ELEMENTSOF(fields); i++)
        TABLE_ROW(table, fields[i][0], value_get_string(profile, fields[i][1]));
    VALUE_FOREACH (copy, value_get(profile, "copies"))
        TABLE_ROW(table, "Also at", value_as_string(copy->value));
    if (value_get_integer(profile, "prefer"))
        TABLE_ROW(table, "Preferred", "yes");
    TABLE_ROW(table, "Fits JP2", value_get_integer(profile, "jp2") ? "yes" : "no");
    table_flush(table, stdout);
}

void print_profile(const Value *profile) {
    _cleanup_(table_done) TextTable table = {0};
    print_header(profile, &table);
    VALUE_FOREACH (member, value_get(profile, "facts")) {
        const Value *fact = member->value;
        const char *evidence = value_get_string(fact, "evidence"), *origin = value_get_string(fact, "origin");
        /* The meta tag's other entries follow below. */
        if (streq(evidence, "meta tag") &&
            streq(value_get_string(fact, "short"), value_get_string(fact, "name")))
            continue;
        TABLE_ROW(&table, value_get_string(fact, "short"),
                  text_or(value_get_string(fact, "display"), "(not for display)"), origin,
                  streq(evidence, origin) ? "" : evidence);
    }
    print_section("Facts", &table);
    VALUE_FOREACH (item, value_get(profile, "unread"))
        TABLE_ROW(&table, streq(value_get_string(item->value, "name"), "PRINT_paper") ? "paper?" : "printer?",
                  value_get_string(item->value, "evidence"));
    print_section("Not understood", &table);
    VALUE_FOREACH (entry, value_get(profile, "meta")) {
        const Value *display = value_get(value_get(profile, "meta_display"), entry->key);
        const char *value = entry->value ? value_as_string(entry->value) : "(no value)";
        TABLE_ROW(&table, entry->key, isempty(value) ? "(empty)" : value,
                  display ? arena_printf(&table.arena, "shown as %s: %s",
                                         text_or(value_get_string(display, "name"), "(hidden)"),
                                         text_or(value_get_string(display, "value"), "(hidden)"))
                          : "");
    }
    print_section("Meta tag", &table);
    VALUE_FOREACH (step, value_get(profile, "steps")) {
        const char *description =
            text_trim(&table.arena, text_or(value_get_string(step->value, "description"), ""));
        TABLE_ROW(&table, table.cells.count > 0 ? "->" : "", *description ? description : "(unnamed)",
                  step_whereabouts(&table.arena, step->value));
    }
    print_section("Chain", &table);
    if (value_count(value_get(profile, "problems")) > 0)
        puts("\nProblems");
    print_problems(stdout, "  ", value_get(profile, "problems"), /* all= */ true);
}
