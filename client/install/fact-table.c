#include "client/install/fact-table.h"

#include "base/csv.h"
#include "base/text.h"
#include "client/install/authorisation.h"

Strings strings_without(Arena *arena, const Strings *strings, const char *text) {
    Strings rest = {0};
    FOREACH (other, strings)
        if (!streq(*other, text))
            LIST_PUSH(arena, &rest, *other);
    return rest;
}

void fact_table_want(FactTable *table, const char *id, const char *name) {
    if (map_add(table->arena, &table->rows, id, table->ids.count))
        LIST_PUSH(table->arena, &table->ids, id);
    strings_add(table->arena, &table->names, name);
}

FactCell *fact_table_cell(const FactTable *table, const char *id, const char *name) {
    size_t row;
    for (size_t i = 0; id && table->cells && i < table->names.count; i++)
        if (strcaseeq(table->names.items[i], name) && map_find(&table->rows, id, &row))
            return &table->cells[row * table->names.count + i];
    return NULL;
}

static void add_cell(const FactCell *cell, Buffer *out, bool last) {
    _cleanup_(buffer_done) Buffer text = {0};
    FOREACH (value, &cell->values) {
        buffer_add_text(&text, text.size > 0 ? "|" : !**value ? "(none)" : "");
        for (const char *c = *value; *c; c++)
            buffer_printf(&text, "%s%c", strchr("|\\(#E", *c) ? "\\" : "", *c);
    }
    csv_add_cell(out, text.size == 0 && cell->not_inherited ? "(not inherited)" : buffer_text(&text), last);
    out->failed |= text.failed;
}

static int import(const FactTable *table, const ServiceProxy *service, bool dry_run, const Value **ret,
                  Error *err) {
    _cleanup_(buffer_done) Buffer text = {0};
    size_t columns = table->names.count;
    buffer_add_text(&text, "id,");
    for (size_t i = 0; i < columns; i++)
        csv_add_cell(&text, arena_printf(table->arena, "meta:%s", table->names.items[i]), i + 1 == columns);
    for (size_t row = 0; row < table->ids.count; row++) {
        buffer_printf(&text, "id:%s,", table->ids.items[row]);
        for (size_t i = 0; i < columns; i++)
            add_cell(&table->cells[row * columns + i], &text, i + 1 == columns);
    }
    if (text.failed || table->arena->failed)
        return error_memory(err);
    IccmatchRequest *request = request_with_text(ICCMATCH_IMPORT, buffer_text(&text));
    iccmatch_request_set_flag(request, "dry-run", dry_run);
    iccmatch_request_set_flag(request, "force", true);
    return service_send(service, table->arena, request, ret, err);
}

/* A dry run that would empty the cells tells what they hold. */
int fact_table_read(FactTable *table, const ServiceProxy *service, Error *err) {
    const Value *report;
    if (table->ids.count == 0)
        return 0;
    table->cells = arena_alloc(table->arena, table->ids.count * table->names.count, sizeof *table->cells);
    int r = table->cells ? import(table, service, /* dry_run= */ true, &report, err) : error_memory(err);
    if (r < 0)
        return r;
    VALUE_FOREACH (change, value_get(report, "changes")) {
        FactCell *cell = fact_table_cell(table, value_get_string(change->value, "id"),
                                         value_get_string(change->value, "name"));
        if (!cell)
            continue;
        VALUE_FOREACH (value, value_get(change->value, "before")) {
            LIST_PUSH(table->arena, &cell->before, value_as_string(value->value));
            LIST_PUSH(table->arena, &cell->values, value_as_string(value->value));
        }
        cell->not_inherited = cell->before.count == 0;
    }
    return arena_check(table->arena, err);
}

int fact_table_write(const FactTable *table, const ServiceProxy *service, Error *err) {
    bool changed = false;
    for (size_t i = 0; table->cells && i < table->ids.count * table->names.count; i++)
        changed |= table->cells[i].before.count != table->cells[i].values.count ||
                   !streq(strings_join(table->arena, &table->cells[i].before, "\n"),
                          strings_join(table->arena, &table->cells[i].values, "\n"));
    return changed ? status_of_service_change(import(table, service, /* dry_run= */ false, NULL, err)) : 0;
}

int fact_table_revert(FactTable *table, const ServiceProxy *service, Error *err) {
    for (size_t i = 0; table->cells && i < table->ids.count * table->names.count; i++) {
        FactCell *cell = &table->cells[i];
        Strings written = cell->values;
        cell->values = cell->before;
        cell->before = written;
    }
    return fact_table_write(table, service, err);
}
