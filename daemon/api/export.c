/* Export: the service's own assignments, each under the ID that it is kept under. */
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/access.h"
#include "daemon/api/method-call.h"
#include "daemon/catalog/former-ids.h"
#include "daemon/store/csv-table.h"

static AssignmentRow row_of(MethodCall *call, Arena *arena, const IndexRecord *record) {
    const Assignments *assignments = &call->catalog->assignments;
    AssignmentEntries own = assignments_own(assignments, arena, record->identity.id);
    AssignmentRow row = {
        .id = record->identity.id, .file = record->path, .description = record->identity.description};
    FOREACH (entry, &own) {
        FOREACH (value, &entry->values)
            LIST_PUSH(arena, &row.statements, (Statement){.name = entry->name, .value = *value});
        if (entry->blocks_former)
            LIST_PUSH(arena, &row.not_inherited, entry->name);
        row.colour_sum = entry->colour_sum;
    }
    if (own.count > 0 && !row.colour_sum && record->number)
        row.colour_sum = fingerprints_of_record(arena, record).colour_sum;
    return row;
}

static int export_record(MethodCall *call, const Strings *columns, const IndexRecord *record, Buffer *out,
                         Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    AssignmentRow row = row_of(call, &arena, record);
    Facts other = {0};
    bool assigned = row.statements.count + row.not_inherited.count > 0;
    bool prints =
        record_is_usable(record) && (record->device_class == fourcc("prtr") || record_is_link(record));
    watchdog_feed();
    if (record->number && !user_may_read(call->caller, record->path))
        return assigned
                   ? error_set(err, -EACCES,
                               "the table would be incomplete, because %s is not readable for you; use sudo",
                               record->path)
                   : 0;
    FOREACH (fact, &record->facts)
        if (fact->role != ROLE_NONE && !fact->derived &&
            statements_values(&arena, &row.statements, fact->name).count == 0)
            LIST_PUSH(&arena, &other, *fact);
    if (icc_id_is_set(row.id) && (prints || assigned || other.count > 0))
        assignment_table_write_row(call->catalog->registry, &arena, columns, &row, &other, out);
    return arena_check(&arena, err);
}

static int export_absent(MethodCall *call, const Strings *columns, Buffer *out, Error *err) {
    const char *previous = NULL;
    int r = 0;
    FOREACH (item, &call->catalog->assignments.list) {
        IndexRecord absent = {.path = item->entry.file, .identity.description = item->entry.description};
        if (!item->own || streq(previous, item->entry.id) || !icc_id_parse(item->entry.id, &absent.identity.id))
            continue;
        previous = item->entry.id;
        if (r >= 0 && !index_find_id(&call->catalog->index, absent.identity.id))
            r = export_record(call, columns, &absent, out, err);
    }
    return r;
}

int api_export(MethodCall *call, Error *err) {
    _cleanup_(buffer_done) Buffer out = {0};
    const Availability *availability = &call->catalog->assignments.availability;
    Strings names = {0};
    int r = catalog_reload_assignments(call->catalog, err);
    if (r >= 0)
        r = call_require_fully_indexed(call, err);
    if (r < 0)
        return r;
    if (availability->own_unavailable_reason || availability->own_is_lost)
        return error_set(err, -EIO, "nothing was exported: %s",
                         text_or(availability->own_unavailable_reason, availability->unavailable_reason.text));
    FOREACH (item, &call->catalog->assignments.list)
        if (item->own)
            strings_add(call->arena, &names, item->entry.name);
    strings_sort(&names);
    Strings columns = assignment_table_columns(call->catalog->registry, call->arena, &names);
    assignment_table_write_header(call->catalog->registry, call->arena, &columns, &out);

    _cleanup_(cursor_done) RecordCursor cursor = index_by_path(&call->catalog->index, "", /* distinct= */ true);
    for (const IndexRecord *record; r >= 0 && (record = cursor_next(&cursor));)
        r = export_record(call, &columns, record, &out, err);
    if (r >= 0)
        r = export_absent(call, &columns, &out, err);
    value_append(call->results, value_string(call->arena, buffer_text(&out)));
    return r < 0 ? r : buffer_check(&out, err);
}
