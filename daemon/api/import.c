/* Import: a table's rows, all or nothing. */
#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/access.h"
#include "daemon/api/edit.h"
#include "daemon/api/import-report.h"
#include "daemon/store/csv-table.h"

#define REPORT_MAX (1024 * MIB)
/* Anyone may ask for a dry run. */
#define STRANGERS_REPORT_MAX (128 * MIB)
#define STRANGERS_MEMORY_MAX (512 * MIB)
#define STRANGERS_TIME_USEC (20 * USEC_PER_SEC)

typedef struct Import {
    MethodCall *call;
    AssignmentTable table;
    AssignmentEntries changes;
    Map rows_by_id;
    ImportReport report;
    uint64_t deadline;
} Import;

static void import_done(Import *import) {
    report_done(&import->report);
}

static int check_limits(const Import *import, Error *err) {
    bool stranger = !import->call->trusted;
    size_t limit = stranger ? STRANGERS_REPORT_MAX : REPORT_MAX;
    watchdog_feed();
    if (import->report.file_size > limit)
        return error_set(err, -E2BIG, "the report is over the limit of %zu MiB; split the table", limit / MIB);
    if (stranger && now_usec() > import->deadline)
        return error_set(err, -E2BIG,
                         "the table is over the limit for a dry run without authorisation; use sudo");
    return arena_check(import->call->arena, err);
}

/* A row with an ID is for exactly that profile, whichever others claim the ID. */
static int find_profile(Import *import, Arena *scratch, const AssignmentRow *row, IndexRecord *ret,
                        Error *err) {
    MethodCall *call = import->call;
    Index *index = &call->catalog->index;
    if (!icc_id_is_set(row->id)) {
        int r = edit_find_profile(call, row->reference, ret, err);
        /* The table may come from a machine with other folders. */
        return r == -ENOENT && strchr(row->reference, '/')
                   ? edit_find_profile(call, path_name(row->reference), ret, err)
                   : r;
    }
    if (index_load_id(index, scratch, row->id, ret))
        return 0;
    *ret = (IndexRecord){.path = row->file, .identity = {.id = row->id, .description = row->description}};
    if (index_has_term(index, term_former_id(row->id)))
        return 0;
    Value *note = value_object(scratch);
    value_set_integer(note, "row", row->number);
    value_set_string(note, "id", icc_id_digits(scratch, row->id));
    report_add(&import->report, &import->report.absent, note);
    return 0;
}

/* A spreadsheet makes 1 of 001, once it has dropped the apostrophe of an older table. */
static bool has_lost_zeros(const Strings *before, const Strings *after) {
    const char *old = before->count == 1 && after->count == 1 ? before->items[0] : "";
    size_t zeros = strspn(old, "0");
    return zeros > 0 && !old[strspn(old, "0123456789")] && old[1] &&
           streq(old + zeros - !old[zeros], after->items[0]);
}

static int import_cell(Import *import, const AssignmentRow *row, const IndexRecord *profile, const char *name,
                       Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    MethodCall *call = import->call;
    bool merge = call_flag(call, "merge"), exact = icc_id_is_set(row->id);
    AssignmentEntry own = edit_own_entry(call, &scratch, profile, name),
                    entry = {.name = name, .colour_sum = row->colour_sum};
    Statements in_force = exact ? (Statements){0} : edit_assignments_in_force(call, &scratch, profile);
    Strings before = exact ? own.values : statements_values(&scratch, &in_force, name);
    FOREACH (value, &before)
        if (merge)
            strings_add(call->arena, &entry.values, arena_strdup(call->arena, *value));
    FOREACH (statement, &row->statements)
        if (streq(statement->name, name))
            strings_add(call->arena, &entry.values, statement->value);
    entry.blocks_former =
        entry.values.count == 0 &&
        (strings_contain(&row->not_inherited, name) ||
         (merge ? own.blocks_former : !exact && edit_inherits(call, &scratch, profile, name)));
    if (!call_flag(call, "force") && entry.values.count > MAX(ASSIGNED_VALUES_MAX, before.count))
        return error_set(err, -E2BIG, "%s is over the limit of %d values (--force takes them all the same)",
                         name, ASSIGNED_VALUES_MAX);
    if (!call_flag(call, "force") && has_lost_zeros(&before, &entry.values))
        return error_set(
            err, -EINVAL,
            "'%s' would replace '%s', as if a spreadsheet had dropped the zeros; write \\%s, or give "
            "--force if it is meant",
            entry.values.items[0], before.items[0], before.items[0]);
    if (!edit_set(call, &import->changes, profile, entry))
        return arena_check(&scratch, err);

    Value *change = value_object(&scratch);
    value_set_integer(change, "row", row->number);
    value_set_string(change, "id", icc_id_digits(&scratch, profile->identity.id));
    value_set_path(change, profile->path);
    value_set_string(change, "name", name);
    value_set(change, "before", value_strings(&scratch, &before));
    value_set(change, "after", value_strings(&scratch, &entry.values));
    report_add(&import->report, &import->report.changes, change);
    return arena_check(&scratch, err);
}

static int import_row(Import *import, const AssignmentRow *row, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    MethodCall *call = import->call;
    IndexRecord profile;
    size_t earlier;
    int r = find_profile(import, &scratch, row, &profile, err);
    if (r < 0)
        return r;
    if (profile.number && !call->trusted && !user_may_read(call->caller, profile.path))
        return error_set(err, -EACCES, "%s is not readable for you; use sudo", profile.path);
    const char *id = icc_id_digits(call->arena, profile.identity.id);
    if (map_find(&import->rows_by_id, id, &earlier))
        return error_set(
            err, -EINVAL,
            "it is for the same profile as row %zu; put several values into one cell, separated by '|'",
            earlier);
    map_add(call->arena, &import->rows_by_id, id, row->number);
    FOREACH (name, &import->table.names)
        if ((r = import_cell(import, row, &profile, *name, err)) < 0 || (r = check_limits(import, err)) < 0)
            return r;
    return arena_check(&scratch, err);
}

int api_import(MethodCall *call, Error *err) {
    _cleanup_(import_done) Import import = {.call = call, .deadline = now_usec() + STRANGERS_TIME_USEC};
    size_t statements = 0;
    call->arena->limit = call->trusted ? 0 : STRANGERS_MEMORY_MAX;
    int r = report_open(&import.report, call, err);
    if (r >= 0)
        r = edit_begin(call, err);
    if (r >= 0)
        r = assignment_table_parse(call->catalog->registry, call->arena, call_string(call, 0),
                                   call_flag(call, "force"), &import.table, err);
    if (r < 0)
        return r;
    FOREACH (row, &import.table.rows)
        statements += MIN(row->statements.count, import.table.names.count);
    LIST_RESERVE(call->arena, &import.changes, statements);
    FOREACH (row, &import.table.rows) {
        r = import_row(&import, row, err);
        if (r < 0)
            return error_set(err, r, "row %u: %s", row->number, err->message);
    }
    r = report_finish(&import.report, import.table.rows.count, err);
    return r < 0 || call_flag(call, "dry-run") ? r : edit_commit(call, &import.changes, err);
}
