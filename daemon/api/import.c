/* The method Import, which stores all the rows of a table or none. */
#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/access.h"
#include "daemon/api/assign-to-papers.h"
#include "daemon/api/derived-rename.h"
#include "daemon/api/import-papers.h"
#include "daemon/api/import-report.h"
#include "daemon/api/paper-edit-finish.h"

#define REPORT_MAX (1024 * MIB)
/* Anyone may ask for a dry run, so callers who may not change the assignments have tighter limits. */
#define UNTRUSTED_REPORT_MAX (128 * MIB)
#define UNTRUSTED_TIME_USEC (20 * USEC_PER_SEC)

typedef struct Import {
    MethodCall *call;
    bool merge, force;
    uint64_t untrusted_deadline;
    AssignmentTable table;
    Map rows_by_id;
    PaperEdit edit;
    ImportReport report;
} Import;

/* One name of one row. */
typedef struct ImportCell {
    const AssignmentRow *row;
    const IndexRecord *profile;
    const char *name;
} ImportCell;

static void import_done(Import *import) {
    import_report_done(&import->report);
}

static int check_limits(const Import *import, Error *err) {
    bool trusted = import->call->trusted;
    watchdog_feed();

    size_t report_max = trusted ? REPORT_MAX : UNTRUSTED_REPORT_MAX;
    if (import->report.file_size > report_max)
        return error_set(err, -E2BIG, "the report is over the limit of %zu MiB; split the table",
                         report_max / MIB);
    if (!trusted && now_usec() > import->untrusted_deadline)
        return error_set(err, -E2BIG,
                         "the table is over the limit for a dry run without authorisation; use sudo");

    return arena_check(import->call->arena, err);
}

static int find_profile_by_name(MethodCall *call, const char *reference, IndexRecord *ret, Error *err) {
    int r = edit_find_profile(call, reference, ret, err);

    /* The table may come from a machine with other folders. */
    if (r == -ENOENT && strchr(reference, '/'))
        return edit_find_profile(call, path_name(reference), ret, err);
    return r;
}

/* Somebody who has changed only a row's file must learn why nothing comes of it. */
static void check_file_agrees(Import *import, const AssignmentRow *row, const IndexRecord *profile) {
    bool may_differ = row->file && !streq(path_name(row->file), path_name(profile->path));
    if (!may_differ || import->report.overruled_file_row > 0)
        return;

    _cleanup_(arena_done) Arena scratch = {0};
    Index *index = &import->call->catalog->index;
    FileNumbers numbers = index_numbers_by_term(index, &scratch, term_file_name(path_name(row->file)));

    bool names_other = false;
    FOREACH (number, &numbers) {
        IndexRecord named;
        if (!index_load(index, &scratch, *number, &named))
            continue;
        if (icc_id_equal(named.identity.id, row->id))
            return;
        names_other = true;
    }
    if (names_other)
        import->report.overruled_file_row = row->number;
}

/* A row with an ID is for exactly that profile, even if it is not installed and others claim its ID. */
static IndexRecord profile_by_id(Import *import, Arena *scratch, const AssignmentRow *row) {
    Index *index = &import->call->catalog->index;
    IndexRecord installed;
    if (index_load_id(index, scratch, row->id, &installed)) {
        check_file_agrees(import, row, &installed);
        return installed;
    }

    bool is_installed_tagged = index_has_term(index, term_former_id(row->id));
    if (!is_installed_tagged && !row->repeats_profile) {
        Value *item = value_object(scratch);
        value_set_integer(item, "row", row->number);
        value_set_string(item, "id", icc_id_digits(scratch, row->id));
        import_report_add(&import->report, &import->report.not_installed, item);
    }

    return (IndexRecord){.path = row->file, .identity = {.id = row->id, .description = row->description}};
}

/* A spreadsheet makes 1 of 001, once it has dropped the apostrophe of an older table. */
static bool has_lost_zeros(const char *old_value, const char *new_value) {
    bool is_number = old_value[strspn(old_value, "0123456789")] == '\0';
    if (!is_number || old_value[0] != '0' || old_value[1] == '\0')
        return false;

    const char *without_zeros = old_value + strspn(old_value, "0");
    return streq(new_value, isempty(without_zeros) ? "0" : without_zeros);
}

/* A row with an ID sets just what is kept under that ID. Any other row also replaces what is inherited. */
static Strings values_before(Import *import, Arena *scratch, const ImportCell *cell,
                             const AssignmentEntry *own) {
    if (icc_id_is_set(cell->row->id))
        return own->values;

    Statements in_force = edit_assignments_in_force(import->call, scratch, cell->profile);
    return statements_values(scratch, &in_force, cell->name);
}

static Strings values_after(Import *import, const ImportCell *cell, const Strings *before) {
    Arena *arena = import->call->arena;
    Strings values = {0};

    if (import->merge)
        FOREACH (value, before)
            strings_add(arena, &values, arena_strdup(arena, *value));

    FOREACH (statement, &cell->row->statements)
        if (streq(statement->name, cell->name))
            strings_add(arena, &values, statement->value);
    return values;
}

/* Returns whether a cell that leaves no value also hides the values of the profile's former IDs. */
static bool empty_cell_blocks_former(Import *import, Arena *scratch, const ImportCell *cell,
                                     const AssignmentEntry *own) {
    if (strings_contain(&cell->row->not_inherited, cell->name))
        return true;
    if (import->merge)
        return own->blocks_former;

    return !icc_id_is_set(cell->row->id) && edit_inherits(import->call, scratch, cell->profile, cell->name);
}

/* Returns NULL unless there is exactly one value. */
static const char *only_value(const Strings *values) {
    return values->items && values->count == 1 ? values->items[0] : NULL;
}

static int check_unforced_change(const char *name, const Strings *before, const Strings *after, Error *err) {
    if (after->count > MAX(ASSIGNED_VALUES_MAX, before->count))
        return error_set(err, -E2BIG, "%s is over the limit of %d values (--force takes them all the same)",
                         name, ASSIGNED_VALUES_MAX);

    const char *old_value = only_value(before);
    const char *new_value = only_value(after);
    if (old_value && new_value && has_lost_zeros(old_value, new_value))
        return error_set(
            err, -EINVAL,
            "'%s' would replace '%s', as if a spreadsheet had dropped the zeros; write \\%s, or give "
            "--force if it is meant",
            new_value, old_value, old_value);
    return 0;
}

static void report_change(Import *import, Arena *scratch, const EditChange *change) {
    Value *item = value_object(scratch);
    value_set_integer(item, "row", change->row);
    value_set_string(item, "id", change->profile.id);
    value_set_path(item, change->profile.file);
    value_set_string(item, "name", change->name);
    value_set(item, "before", value_strings(scratch, &change->before));
    value_set(item, "after", value_strings(scratch, &change->after));
    if (change->paper)
        value_set_string(item, "paper", change->paper);

    import_report_add(&import->report, &import->report.changes, item);
}

static void report_cell(Import *import, Arena *scratch, const ImportCell *cell, const Strings *before,
                        const Strings *after) {
    EditChange change = {
        .row = cell->row->number,
        .profile = {.id = icc_id_digits(scratch, cell->profile->identity.id), .file = cell->profile->path},
        .name = cell->name,
        .before = *before,
        .after = *after,
    };
    report_change(import, scratch, &change);
}

static int import_cell(Import *import, const ImportCell *cell, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    AssignmentEntry own = edit_own_entry(import->call, &scratch, cell->profile, cell->name);
    Strings before = values_before(import, &scratch, cell, &own);

    AssignmentEntry entry = {
        .name = cell->name,
        .values = values_after(import, cell, &before),
        .profile.colour_sum = cell->row->colour_sum,
    };
    entry.blocks_former = entry.values.count == 0 && empty_cell_blocks_former(import, &scratch, cell, &own);

    if (!import->force) {
        int r = check_unforced_change(cell->name, &before, &entry.values, err);
        if (r < 0)
            return r;
    }

    if (edit_set(import->call, &import->edit.changes.entries, cell->profile, entry))
        report_cell(import, &scratch, cell, &before, &entry.values);
    return arena_check(&scratch, err);
}

/* Notes that the row is for this profile. Fails if the caller may not see it, or if it has a row already. */
static int claim_profile(Import *import, const AssignmentRow *row, const IndexRecord *profile, Error *err) {
    MethodCall *call = import->call;
    if (record_is_indexed(profile) && !call->trusted && !user_may_read(call->caller, profile->path))
        return error_set(err, -EACCES, "%s is not readable for you; use sudo", profile->path);

    if (row->repeats_profile)
        return 0;

    const char *id = icc_id_digits(call->arena, profile->identity.id);
    size_t earlier_row;
    if (map_find(&import->rows_by_id, id, &earlier_row))
        return error_set(
            err, -EINVAL,
            "it is for the same profile as row %zu; put several values into one cell, separated by '|'",
            earlier_row);

    map_add(call->arena, &import->rows_by_id, id, row->number);
    return 0;
}

/* Changes the profile's stored papers, and the derived ones that the row renames, as if they were its facts. */
static int import_row_into_papers(Import *import, const AssignmentRow *row, const IndexRecord *profile,
                                  PaperRecordRefs papers, const PaperRecordRefs *renamed, Error *err) {
    Arena *arena = import->call->arena;
    Statements stated = statements_with_papers(import->call, profile, &papers);
    AssignmentEntries entries = {0};

    FOREACH (name, &import->table.names) {
        ImportCell cell = {row, profile, *name};
        Strings before = statements_values(arena, &stated, *name);
        AssignmentEntry entry = {.name = *name, .values = values_after(import, &cell, &before)};
        if (strings_equal(&before, &entry.values))
            continue;

        int r = import->force ? 0 : check_unforced_change(*name, &before, &entry.values, err);
        if (r < 0)
            return r;

        LIST_PUSH(arena, &entries, entry);
        report_cell(import, arena, &cell, &before, &entry.values);
    }

    FOREACH (paper, renamed)
        LIST_PUSH(arena, &papers, *paper);
    assign_to_papers(&import->edit, profile, &papers, &entries, FACTS_REPLACED);
    return check_limits(import, err);
}

static int import_cells(Import *import, Arena *scratch, const AssignmentRow *row, const IndexRecord *profile,
                        Error *err) {
    FOREACH (name, &import->table.names) {
        if (!table_cell_is_for_profile(import->call->catalog->registry, scratch, row, *name))
            continue;

        int r = import_cell(import, &(ImportCell){row, profile, *name}, err);
        if (r < 0)
            return r;

        r = check_limits(import, err);
        if (r < 0)
            return r;
    }
    return arena_check(scratch, err);
}

/* Papers are imported once all rows are known, and by their profiles' IDs. */
static int name_profile_by_id(Import *import, AssignmentRow *row, const IndexRecord *profile, Error *err) {
    if (record_is_indexed(profile) && !record_can_print(profile))
        return error_set(err, -EINVAL, "%s is not a profile that can be used for printing", profile->path);

    Arena *arena = import->call->arena;
    row->id = profile->identity.id;
    row->file = profile->path ? arena_strdup(arena, text_escape_invalid(arena, profile->path)) : NULL;
    row->description = arena_strdup(arena, profile->identity.description);
    return 0;
}

static bool has_own_papers(const Import *import, Arena *scratch, const IndexRecord *profile) {
    ProfileKeys keys = profile_keys_of_record(scratch, profile);
    PaperRecordRefs papers = assignments_papers_for(&import->call->catalog->assignments, scratch, &keys);

    FOREACH (paper, &papers)
        if ((*paper)->own)
            return true;
    return false;
}

static int import_row(Import *import, AssignmentRow *row, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    IndexRecord profile;
    int r = 0;
    if (icc_id_is_set(row->id))
        profile = profile_by_id(import, &scratch, row);
    else
        r = find_profile_by_name(import->call, row->reference, &profile, err);
    if (r < 0)
        return r;

    r = claim_profile(import, row, &profile, err);
    if (r < 0)
        return r;

    /* A table without paper IDs knows a profile's papers only as its facts, so its row is for all of them. */
    bool is_for_papers =
        !row->is_paper && !import->table.has_paper_ids && has_own_papers(import, &scratch, &profile);
    PaperRecordRefs renamed = {0};
    if (!row->is_paper && !import->merge)
        renamed = derived_papers_to_rename(&import->edit, &profile, &row->statements);

    if (is_for_papers || renamed.count > 0) {
        /* The edit keeps what it is given of the profile. */
        MethodCall *call = import->call;
        index_load(&call->catalog->index, call->arena, profile.number, &profile);

        PaperRecordRefs papers =
            is_for_papers ? papers_reached(call, &profile, FACTS_NARROWED) : (PaperRecordRefs){0};
        return import_row_into_papers(import, row, &profile, papers, &renamed, err);
    }

    r = import_cells(import, &scratch, row, &profile, err);
    if (r < 0 || !row->is_paper)
        return r;
    return name_profile_by_id(import, row, &profile, err);
}

static int import_rows(Import *import, Error *err) {
    /* A list that grows step by step would leave its smaller copies in the arena. */
    size_t filled_cells = 0;
    FOREACH (row, &import->table.rows)
        filled_cells += MIN(row->statements.count, import->table.names.count);
    LIST_RESERVE(import->call->arena, &import->edit.changes.entries, filled_cells);

    FOREACH (row, &import->table.rows) {
        int r = import_row(import, row, err);
        if (r < 0)
            return error_set(err, r, "row %u: %s", row->number, err->message);
    }

    int r = import_papers(&import->edit, &import->table, import->merge, err);
    if (r < 0)
        return r;
    paper_edit_finish(&import->edit);

    /* The changes without a row follow from cells that have been reported. */
    FOREACH (change, &import->edit.report) {
        _cleanup_(arena_done) Arena scratch = {0};
        if (change->row != 0)
            report_change(import, &scratch, change);
    }
    return check_limits(import, err);
}

/* A paper's row may name its profile by the file, while other rows have the same profile by its ID. A row whose
 * profile cannot be found is reported later. */
static void find_ids_for_paper_rows(Import *import) {
    FOREACH (row, &import->table.rows) {
        IndexRecord profile;
        watchdog_feed();
        if (row->paper_id && !icc_id_is_set(row->id) &&
            find_profile_by_name(import->call, row->reference, &profile, &(Error){0}) >= 0)
            row->id = profile.identity.id;
    }
}

/* The table counts as having an empty column for every name that is assigned to anything. */
static void add_all_names(Import *import) {
    Arena *arena = import->call->arena;
    const Assignments *assignments = &import->call->catalog->assignments;

    FOREACH (assignment, &assignments->list)
        if (assignment->own)
            strings_add(arena, &import->table.names, assignment->entry.name);
    FOREACH (paper, &assignments->papers.records)
        FOREACH (setting, &paper->settings)
            strings_add(arena, &import->table.names, setting->name);
}

int api_import(MethodCall *call, Error *err) {
    _cleanup_(import_done) Import import = {
        .call = call,
        .edit.call = call,
        .merge = call_flag(call, "merge"),
        .force = call_flag(call, "force"),
        .untrusted_deadline = now_usec() + UNTRUSTED_TIME_USEC,
    };
    call->arena->limit = call->trusted ? 0 : UNTRUSTED_MEMORY_MAX;

    int r = import_report_open(&import.report, call, err);
    if (r < 0)
        return r;

    r = edit_begin(call, err);
    if (r < 0)
        return r;

    r = assignment_table_parse(call->catalog->registry, call->arena, call_string(call, 0), import.force,
                               &import.table, err);
    if (r < 0)
        return r;

    if (call_flag(call, "all-names"))
        add_all_names(&import);
    find_ids_for_paper_rows(&import);
    r = table_papers_mark_rows(call->catalog->registry, call->arena, &import.table, err);
    if (r < 0)
        return r;

    r = import_rows(&import, err);
    if (r < 0)
        return r;

    r = import_report_finish(&import.report, import.table.rows.count, err);
    if (r < 0 || call_flag(call, "dry-run"))
        return r;

    return edit_commit(call, &import.edit.changes, err);
}
