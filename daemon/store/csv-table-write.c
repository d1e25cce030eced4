#include "daemon/store/csv-table-write.h"

#include "base/csv.h"
#include "base/text.h"
#include "daemon/facts/gather.h"

Strings assignment_table_columns(const Registry *registry, Arena *arena, const Strings *assigned_names) {
    Strings names = {0};
    for (uint32_t rank = 1; rank < RANK_LAST; rank++)
        FOREACH (entry, &registry->entries)
            if (entry->rank == rank)
                LIST_PUSH(arena, &names, entry->name);

    FOREACH (name, assigned_names)
        if (!streq(*name, NAME_PREFER))
            strings_add(arena, &names, *name);

    LIST_PUSH(arena, &names, NAME_PREFER);
    return names;
}

static const char *heading_of(const Registry *registry, Arena *arena, const char *name) {
    /* A site's own name gets the prefix too, so that it can be restored where its drop-in is not yet in place.
     */
    const RegistryEntry *entry = registry_find(registry, arena, name);
    if (entry && !value_get(entry->data, "local"))
        return entry->short_name;

    if (streq(name, NAME_PREFER))
        return name;
    return arena_printf(arena, UNREGISTERED_PREFIX "%s", name);
}

void assignment_table_write_header(const Registry *registry, Arena *arena, const AssignmentTable *table,
                                   Buffer *out) {
    buffer_add_text(out, "id,file,description,");
    FOREACH (name, &table->names)
        csv_add_cell(out, heading_of(registry, arena, *name), /* last= */ false);
    buffer_add_text(out, table->has_paper_ids ? "paper id," : "");
    buffer_add_text(out, "also known,colour sum\r\n");
}

/* entry is the registry's entry for the value's name, or NULL. */
static void format_value(const RegistryEntry *entry, const char *value, Buffer *cell) {
    if (!*value) {
        buffer_add_text(cell, CELL_NOTHING);
        return;
    }

    bool looks_special =
        strcaseeq(value, CELL_NOTHING) || strcaseeq(value, CELL_NOT_INHERITED) || cell_is_formula_error(value);
    if (looks_special)
        buffer_add_char(cell, '\\');

    for (const char *next = value; *next; next++) {
        if (*next == '|' || *next == '\\')
            buffer_add_char(cell, '\\');
        buffer_add_char(cell, *next);
    }

    if (entry && !entry_permits(entry, value))
        buffer_add_text(cell, CELL_FORCED);
}

static void format_values(const RegistryEntry *entry, const AssignmentRow *row, const char *name,
                          Buffer *cell) {
    if (strings_contain(&row->not_inherited, name))
        buffer_add_text(cell, CELL_NOT_INHERITED);

    FOREACH (statement, &row->statements) {
        if (!streq(statement->name, name))
            continue;

        buffer_add_text(cell, cell->size > 0 ? " | " : "");
        format_value(entry, statement->value, cell);
    }
}

static void format_other_facts(const Registry *registry, Arena *arena, const Facts *facts, Buffer *cell) {
    FOREACH (fact, facts) {
        const char *separator = cell->size > 0 ? "; " : "";
        const char *name = registry_entry_for(registry, arena, fact->name).short_name;
        buffer_printf(cell, "%s%s=%s (%s)", separator, name, fact->value, origin_name(fact->origin));
    }
}

/* Keeps a spreadsheet from taking the cell for more than text. A backslash does that here, since spreadsheets
 * drop the usual apostrophe when they save. */
static const char *protect_cell(Arena *arena, const char *text) {
    const char *prefix = csv_needs_apostrophe(text) ? "\\" : "";
    return arena_printf(arena, "%s%s", prefix, text);
}

void assignment_table_write_row(const Registry *registry, Arena *arena, const AssignmentTable *table,
                                const AssignmentRow *row, const Facts *other, Buffer *out) {
    if (icc_id_is_set(row->id))
        buffer_printf(out, "id:%s", icc_id_digits(arena, row->id));
    buffer_add_char(out, ',');
    csv_add_cell(out, text_printable(arena, text_or(row->file, "")), /* last= */ false);
    const char *description = text_trim(arena, text_or(row->description, ""));
    csv_add_cell(out, text_printable(arena, description), /* last= */ false);

    _cleanup_(buffer_done) Buffer cell = {0};
    FOREACH (name, &table->names) {
        format_values(registry_find(registry, arena, *name), row, *name, &cell);
        csv_add_cell(out, protect_cell(arena, buffer_text(&cell)), /* last= */ false);
        buffer_clear(&cell);
    }

    if (table->has_paper_ids)
        csv_add_cell(out, text_or(row->paper_id, ""), /* last= */ false);

    format_other_facts(registry, arena, other, &cell);
    csv_add_cell(out, text_printable(arena, buffer_text(&cell)), /* last= */ false);
    csv_add_cell(out, text_or(row->colour_sum, ""), /* last= */ true);

    if (cell.failed)
        out->failed = true;
}
