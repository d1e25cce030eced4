/* The method Export, which lists the service's own assignments under the IDs that they are kept under. */
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/access.h"
#include "daemon/api/method-call.h"
#include "daemon/catalog/former-ids.h"
#include "daemon/store/csv-table-write.h"

static AssignmentRow row_of_record(MethodCall *call, Arena *arena, const IndexRecord *record) {
    AssignmentRow row = {
        .id = record->identity.id,
        .file = record->path,
        .description = record->identity.description,
    };

    AssignmentEntries own = assignments_own(&call->catalog->assignments, arena, record->identity.id);
    FOREACH (entry, &own) {
        FOREACH (value, &entry->values)
            LIST_PUSH(arena, &row.statements, (Statement){.name = entry->name, .value = *value});
        if (entry->blocks_former)
            LIST_PUSH(arena, &row.not_inherited, entry->name);
        row.colour_sum = entry->profile.colour_sum;
    }

    if (own.count > 0 && !row.colour_sum && record_is_indexed(record))
        row.colour_sum = fingerprints_of_record(arena, record).colour_sum;
    return row;
}

/* Returns what else is known of the profile. The table shows it for its reader's information. */
static Facts unassigned_facts(Arena *arena, const IndexRecord *record, const Statements *assigned) {
    Facts facts = {0};
    FOREACH (fact, &record->facts)
        if (fact->role != ROLE_NONE && !fact->derived &&
            statements_values(arena, assigned, fact->name).count == 0)
            LIST_PUSH(arena, &facts, *fact);
    return facts;
}

static int export_record(MethodCall *call, const Strings *columns, const IndexRecord *record, Buffer *out,
                         Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    watchdog_feed();

    AssignmentRow row = row_of_record(call, &arena, record);
    bool has_assignments = row.statements.count + row.not_inherited.count > 0;

    if (record_is_indexed(record) && !user_may_read(call->caller, record->path)) {
        if (!has_assignments)
            return 0;
        return error_set(err, -EACCES,
                         "the table would be incomplete, because %s is not readable for you; use sudo",
                         record->path);
    }

    Facts other_facts = unassigned_facts(&arena, record, &row.statements);
    bool is_for_printing =
        record_is_usable(record) && (record->device_class == fourcc("prtr") || record_is_link(record));
    if (icc_id_is_set(row.id) && (is_for_printing || has_assignments || other_facts.count > 0))
        assignment_table_write_row(call->catalog->registry, &arena, columns, &row, &other_facts, out);

    return arena_check(&arena, err);
}

static int export_installed(MethodCall *call, const Strings *columns, Buffer *out, Error *err) {
    _cleanup_(cursor_done) RecordCursor cursor = index_by_path(&call->catalog->index, "", /* distinct= */ true);

    for (const IndexRecord *record = cursor_next(&cursor); record; record = cursor_next(&cursor)) {
        int r = export_record(call, columns, record, out, err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Adds a row for each profile that has assignments but is not installed. */
static int export_absent(MethodCall *call, const Strings *columns, Buffer *out, Error *err) {
    const char *previous_id = NULL;

    FOREACH (assignment, &call->catalog->assignments.list) {
        const AssignmentEntry *entry = &assignment->entry;
        IndexRecord absent = {.path = entry->profile.file, .identity.description = entry->profile.description};
        if (!assignment->own || streq(previous_id, entry->profile.id) ||
            !icc_id_parse(entry->profile.id, &absent.identity.id))
            continue;

        previous_id = entry->profile.id;
        if (index_find_id(&call->catalog->index, absent.identity.id))
            continue;

        int r = export_record(call, columns, &absent, out, err);
        if (r < 0)
            return r;
    }
    return 0;
}

static Strings table_columns(MethodCall *call) {
    Strings names = {0};
    FOREACH (assignment, &call->catalog->assignments.list)
        if (assignment->own)
            strings_add(call->arena, &names, assignment->entry.name);
    strings_sort(&names);

    return assignment_table_columns(call->catalog->registry, call->arena, &names);
}

int api_export(MethodCall *call, Error *err) {
    int r = call_reload_assignments(call, err);
    if (r < 0)
        return r;

    const Availability *availability = &call->catalog->assignments.availability;
    if (availability->own_unavailable_reason || availability->own_is_lost)
        return error_set(err, -EIO, "nothing was exported: %s",
                         text_or(availability->own_unavailable_reason, availability->unavailable_reason.text));

    _cleanup_(buffer_done) Buffer table = {0};
    Strings columns = table_columns(call);
    assignment_table_write_header(call->catalog->registry, call->arena, &columns, &table);

    r = export_installed(call, &columns, &table, err);
    if (r < 0)
        return r;

    r = export_absent(call, &columns, &table, err);
    if (r < 0)
        return r;

    value_append(call->results, value_string(call->arena, buffer_text(&table)));
    return buffer_check(&table, err);
}
