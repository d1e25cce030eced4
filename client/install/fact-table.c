/* The table travels as CSV through the service's Import method, which changes many assignments atomically. */
#include "client/install/fact-table.h"

#include "base/csv.h"
#include "base/text.h"
#include "client/common/import-result.h"
#include "client/install/authorisation.h"

/* A value must escape these characters, which could be read as separators, marks or a spreadsheet's errors. */
#define SPECIAL_CHARACTERS "|\\(#E"

void fact_table_include(FactTable *table, const char *id, const char *name) {
    if (map_add(table->arena, &table->row_by_id, id, table->ids.count))
        LIST_PUSH(table->arena, &table->ids, id);

    strings_add(table->arena, &table->names, name);
}

static size_t count_cells(const FactTable *table) {
    return table->cells ? table->ids.count * table->names.count : 0;
}

static FactCell *cell_at(const FactTable *table, size_t row, size_t column) {
    return &table->cells[row * table->names.count + column];
}

FactCell *fact_table_cell(const FactTable *table, const char *id, const char *name) {
    size_t row;
    if (!id || !table->cells || !map_find(&table->row_by_id, id, &row))
        return NULL;

    for (size_t column = 0; column < table->names.count; column++)
        if (strcaseeq(table->names.items[column], name))
            return cell_at(table, row, column);
    return NULL;
}

void fact_cell_remove_value(Arena *arena, FactCell *cell, const char *value) {
    Strings rest = {0};
    FOREACH (other, &cell->values)
        if (!streq(*other, value))
            LIST_PUSH(arena, &rest, *other);

    cell->values = rest;
}

static void add_escaped(Buffer *out, const char *value) {
    for (; *value; value++) {
        if (strchr(SPECIAL_CHARACTERS, *value))
            buffer_add_char(out, '\\');
        buffer_add_char(out, *value);
    }
}

static void add_cell(Buffer *csv, const FactCell *cell, bool is_last) {
    _cleanup_(buffer_done) Buffer text = {0};
    FOREACH (value, &cell->values) {
        if (text.size > 0)
            buffer_add_char(&text, '|');
        else if (isempty(*value))
            buffer_add_text(&text, "(none)");
        add_escaped(&text, *value);
    }
    if (text.size == 0 && cell->not_inherited)
        buffer_add_text(&text, "(not inherited)");

    csv_add_cell(csv, buffer_text(&text), is_last);
    csv->failed |= text.failed;
}

static void add_table(Buffer *csv, const FactTable *table) {
    size_t columns = table->names.count;

    /* With this column, a row without a paper's ID is about the profile alone. */
    buffer_add_text(csv, "id,paper id,");
    for (size_t column = 0; column < columns; column++) {
        const char *name = table->names.items[column];
        const char *heading = streq(name, "prefer") ? name : arena_printf(table->arena, "meta:%s", name);
        csv_add_cell(csv, heading, column + 1 == columns);
    }

    for (size_t row = 0; row < table->ids.count; row++) {
        buffer_printf(csv, "id:%s,,", table->ids.items[row]);
        for (size_t column = 0; column < columns; column++)
            add_cell(csv, cell_at(table, row, column), column + 1 == columns);
    }
}

static int call_import(const FactTable *table, const ServiceProxy *service, bool dry_run,
                       const Value **ret_report, Error *err) {
    _cleanup_(buffer_done) Buffer csv = {0};
    add_table(&csv, table);
    if (csv.failed || table->arena->failed)
        return error_memory(err);

    IccmatchRequest *request = request_with_text(ICCMATCH_IMPORT, buffer_text(&csv));
    iccmatch_request_set_flag(request, "dry-run", dry_run);
    iccmatch_request_set_flag(request, "force", true);
    return service_send(service, table->arena, request, ret_report, err);
}

/* Fills a cell from one of the changes in Import's report. */
static void read_change(FactTable *table, const ImportChange *change) {
    FactCell *cell = fact_table_cell(table, change->id, change->name);
    if (!cell)
        return;

    FOREACH (value, &change->before) {
        LIST_PUSH(table->arena, &cell->before, *value);
        LIST_PUSH(table->arena, &cell->values, *value);
    }

    /* If emptying a cell without values is a change, the cell must hold the mark. */
    cell->not_inherited = cell->before.count == 0;
}

int fact_table_read(FactTable *table, const ServiceProxy *service, Error *err) {
    if (table->ids.count == 0)
        return 0;

    table->cells = arena_alloc(table->arena, table->ids.count * table->names.count, sizeof *table->cells);
    if (!table->cells)
        return error_memory(err);

    /* The cells are still empty, so a dry run of importing them reports all that the service has in them. */
    const Value *report;
    int r = call_import(table, service, /* dry_run= */ true, &report, err);
    if (r < 0)
        return r;

    ImportResult result = import_result_from_value(table->arena, report);
    FOREACH (change, &result.changes)
        read_change(table, change);
    return arena_check(table->arena, err);
}

static bool table_has_changed(const FactTable *table) {
    for (size_t i = 0; i < count_cells(table); i++)
        if (!strings_equal(&table->cells[i].before, &table->cells[i].values))
            return true;

    return false;
}

int fact_table_write(const FactTable *table, const ServiceProxy *service, Error *err) {
    if (!table_has_changed(table))
        return 0;

    return status_of_service_change(call_import(table, service, /* dry_run= */ false, NULL, err));
}

int fact_table_revert(FactTable *table, const ServiceProxy *service, Error *err) {
    for (size_t i = 0; i < count_cells(table); i++) {
        FactCell *cell = &table->cells[i];
        Strings written = cell->values;
        cell->values = cell->before;
        cell->before = written;
    }

    return fact_table_write(table, service, err);
}
