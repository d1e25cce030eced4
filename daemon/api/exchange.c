/* Export and Import. */
#include "base/file.h"
#include "base/text.h"
#include "daemon/api/edit.h"
#include "daemon/facts/table.h"

static void export_record(Call *call, const Strings *columns, const Record *record, Buffer *out) {
    _cleanup_(arena_done) Arena arena = {0};
    TableRow row = {.id = record->identity.id,
                    .file = record->path,
                    .description = record->identity.description,
                    .statements = assignments_for(&call->catalog->assignments, &arena, &record->identity, NULL,
                                                  /* own_only= */ true)};
    Facts other = {0};
    bool prints =
        record_is_usable(record) && (record->device_class == fourcc("prtr") || record_is_link(record));
    FOREACH (fact, &record->facts)
        if (fact->role != ROLE_NONE && !fact->derived &&
            statements_values(&arena, &row.statements, fact->name).count == 0)
            LIST_PUSH(&arena, &other, *fact);
    if (icc_id_is_set(row.id) && (prints || row.statements.count > 0 || other.count > 0))
        table_write_row(call->catalog->registry, &arena, columns, &row, &other, out);
    out->failed |= arena.failed;
}

static void export_absent(Call *call, const Strings *columns, Buffer *out) {
    const char *previous = NULL;
    FOREACH (item, &call->catalog->assignments.list) {
        Record absent = {.path = item->entry.file, .identity.description = item->entry.description};
        if (!item->own || streq(previous, item->entry.id) || !icc_id_parse(item->entry.id, &absent.identity.id))
            continue;
        previous = item->entry.id;
        if (!index_find_id(&call->catalog->index, absent.identity.id) &&
            records_by_former_id(call, absent.identity.id).count == 0)
            export_record(call, columns, &absent, out);
    }
}

int api_export(Call *call, Error *err) {
    _cleanup_(buffer_done) Buffer out = {0};
    Strings names = {0};
    FOREACH (item, &call->catalog->assignments.list)
        if (item->own)
            strings_add(call->arena, &names, item->entry.name);
    strings_sort(&names);
    Strings columns = table_columns(call->catalog->registry, call->arena, &names);
    table_write_header(call->catalog->registry, call->arena, &columns, &out);

    _cleanup_(cursor_done) Cursor cursor = index_by_path(&call->catalog->index, "", /* distinct= */ true);
    for (const Record *record; (record = cursor_next(&cursor));)
        export_record(call, &columns, record, &out);
    export_absent(call, &columns, &out);
    value_append(call->results, value_string(call->arena, buffer_text(&out)));
    return buffer_check(&out, err);
}

typedef struct Import {
    Call *call;
    Table table;
    LedgerEntries changes;
    Map rows_by_id;
    Value *report, *absent;
} Import;

static int find_profile(Import *import, const TableRow *row, Record *ret, Error *err) {
    Call *call = import->call;
    if (!icc_id_is_set(row->id)) {
        int r = edit_find(call, row->reference, ret, err);
        /* The table may come from a machine with other folders. */
        return r == -ENOENT && strchr(row->reference, '/')
                   ? edit_find(call, path_name(row->reference), ret, err)
                   : r;
    }
    int r = reference_find(call, icc_id_digits(call->arena, row->id), ret, err);
    if (r != -ENOENT && r != -ENOTUNIQ)
        return r;
    *ret = (Record){.path = row->file, .identity = {.id = row->id, .description = row->description}};
    Value *note = value_append_object(import->absent);
    value_set_integer(note, "row", row->number);
    value_set_string(note, "id", icc_id_digits(call->arena, row->id));
    return 0;
}

static int import_row(Import *import, const TableRow *row, Error *err) {
    Call *call = import->call;
    Record profile;
    size_t earlier;
    int r = find_profile(import, row, &profile, err);
    if (r < 0)
        return r;
    const char *id = icc_id_digits(call->arena, profile.identity.id);
    if (map_find(&import->rows_by_id, id, &earlier))
        return error_set(
            err, -EINVAL,
            "it is for the same profile as row %zu; put several values into one cell, separated by '|'",
            earlier);
    map_add(call->arena, &import->rows_by_id, id, row->number);

    Statements current = edit_current(call, &profile);
    FOREACH (name, &import->table.names) {
        Strings before = statements_values(call->arena, &current, *name), values = {0};
        if (call_flag(call, "merge"))
            values = statements_values(call->arena, &current, *name);
        FOREACH (statement, &row->statements)
            if (streq(statement->name, *name))
                strings_add(call->arena, &values, statement->value);
        if (!edit_set(call, &import->changes, &profile, *name, values))
            continue;
        Value *change = value_append_object(import->report);
        value_set_integer(change, "row", row->number);
        value_set_string(change, "id", id);
        value_set_path(change, profile.path);
        value_set_string(change, "name", *name);
        value_set(change, "before", value_strings(call->arena, &before));
        value_set(change, "after", value_strings(call->arena, &values));
    }
    return 0;
}

int api_import(Call *call, Error *err) {
    Value *result = value_append_object(call->results);
    Import import = {.call = call,
                     .report = value_set_list(result, "changes"),
                     .absent = value_set_list(result, "not_installed")};
    int r = catalog_reload_assignments(call->catalog, err);
    if (r >= 0)
        r = table_parse(call->catalog->registry, call->arena, call_string(call, 0), call_flag(call, "force"),
                        &import.table, err);
    if (r < 0)
        return r;
    FOREACH (row, &import.table.rows) {
        r = import_row(&import, row, err);
        if (r < 0)
            return error_set(err, r, "row %u: %s", row->number, err->message);
    }
    value_set_integer(result, "rows", (int64_t)import.table.rows.count);
    value_set_boolean(result, "dry_run", call_flag(call, "dry-run"));
    return call_flag(call, "dry-run") ? 0 : edit_commit(call, &import.changes, err);
}
