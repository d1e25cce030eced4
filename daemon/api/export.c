/* The method Export, which lists the service's own assignments and papers under the IDs that they are kept
 * under. */
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/api/access.h"
#include "daemon/api/method-call.h"
#include "daemon/catalog/former-ids.h"
#include "daemon/store/csv-table-write.h"

typedef struct Export {
    MethodCall *call;
    const Registry *registry;
    const Assignments *assignments;
    bool all_sources; /* what drop-ins and the system's database say of installed profiles is included */
    AssignmentTable columns;
    Buffer out;
} Export;

static void export_done(Export *export) {
    buffer_done(&export->out);
}

static void add_other_sources(const Export *export, Arena *arena, const IndexRecord *record,
                              AssignmentRow *row) {
    ProfileKeys keys = profile_keys_of_record(arena, record);
    Statements in_force = assignments_for(export->assignments, arena, &keys, SCOPE_ALL);

    FOREACH (statement, &in_force)
        if (statement->evidence.source != EVIDENCE_OWN_DATABASE)
            LIST_PUSH(arena, &row->statements, *statement);
}

static AssignmentRow row_of_record(const Export *export, Arena *arena, const IndexRecord *record) {
    AssignmentRow row = {
        .id = record->identity.id,
        .file = record->path,
        .description = record->identity.description,
        .colour_sum = assignments_colour_sum(export->assignments, arena, record->identity.id),
    };

    AssignmentEntries own = assignments_own(export->assignments, arena, record->identity.id);
    FOREACH (entry, &own) {
        FOREACH (value, &entry->values)
            LIST_PUSH(arena, &row.statements, (Statement){.name = entry->name, .value = *value});
        if (entry->blocks_former)
            LIST_PUSH(arena, &row.not_inherited, entry->name);
    }

    if (export->all_sources && record_is_indexed(record))
        add_other_sources(export, arena, record, &row);
    if (own.count > 0 && !row.colour_sum && record_is_indexed(record))
        row.colour_sum = fingerprints_of_record(arena, record).colour_sum;
    return row;
}

static PaperRecordRefs papers_of_record(const Export *export, Arena *arena, const IndexRecord *record) {
    PaperRecordRefs papers = {0};
    PaperUses uses = paper_store_uses(&export->assignments->papers,
                                      text_or(icc_id_text(arena, record->identity.id), record->path));
    FOREACH (use, &uses)
        if (use->paper->own)
            LIST_PUSH(arena, &papers, use->paper);
    if (!export->all_sources || !record_is_indexed(record))
        return papers;

    ProfileKeys keys = profile_keys_of_record(arena, record);
    PaperRecordRefs in_force = assignments_papers_for(export->assignments, arena, &keys);
    FOREACH (paper, &in_force)
        if (!(*paper)->own)
            LIST_PUSH(arena, &papers, *paper);
    return papers;
}

/* Returns the profile's facts as the paper with this ID, or its own for NULL. */
static Facts facts_as_paper(Arena *arena, const IndexRecord *record, const char *paper_id) {
    FOREACH (set, &record->fact_sets)
        if (streq(text_or(set->paper_id, ""), text_or(paper_id, "")))
            return record_with_fact_set(arena, record, set).facts;

    return record->fact_sets.count == 0 ? record->facts : (Facts){0};
}

/* Returns what else is known of the profile. The table shows it for its reader's information. */
static Facts unassigned_facts(Arena *arena, const IndexRecord *record, const AssignmentRow *row) {
    Facts known = facts_as_paper(arena, record, row->paper_id);
    Facts facts = {0};

    FOREACH (fact, &known)
        if (fact->role != ROLE_NONE && !fact->derived &&
            statements_values(arena, &row->statements, fact->name).count == 0)
            LIST_PUSH(arena, &facts, *fact);
    return facts;
}

/* A paper's row has what is assigned to the profile itself too, so that a profile with one paper has one row.
 */
static AssignmentRow row_of_paper(const Export *export, Arena *arena, const AssignmentRow *of_profile,
                                  const PaperRecord *paper) {
    AssignmentRow row = *of_profile;
    row.paper_id = paper_record_id(arena, paper);
    row.statements = (Statements){0};
    row.not_inherited = (Strings){0};

    Statements of_paper = paper_record_statements(arena, paper);
    FOREACH (statement, &of_paper)
        if (paper->name && (*statement->value || !streq(statement->name, NAME_QUEUE)))
            LIST_PUSH(arena, &row.statements, *statement);

    FOREACH (statement, &of_profile->statements)
        if (!name_belongs_to_paper(export->registry, arena, statement->name))
            LIST_PUSH(arena, &row.statements, *statement);
    FOREACH (name, &of_profile->not_inherited)
        if (!name_belongs_to_paper(export->registry, arena, *name))
            LIST_PUSH(arena, &row.not_inherited, *name);
    return row;
}

static bool says_more_than_papers_can(const Export *export, Arena *arena, const AssignmentRow *row) {
    FOREACH (statement, &row->statements)
        if (name_belongs_to_paper(export->registry, arena, statement->name))
            return true;

    FOREACH (name, &row->not_inherited)
        if (name_belongs_to_paper(export->registry, arena, *name))
            return true;
    return false;
}

static int export_record(Export *export, const IndexRecord *record, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    watchdog_feed();

    AssignmentRow row = row_of_record(export, &arena, record);
    PaperRecordRefs papers = papers_of_record(export, &arena, record);
    bool has_assignments = row.statements.count + row.not_inherited.count + papers.count > 0;

    if (record_is_indexed(record) && !user_may_read(export->call->caller, record->path)) {
        if (!has_assignments)
            return 0;
        return error_set(err, -EACCES,
                         "the table would be incomplete, because %s is not readable for you; use sudo",
                         record->path);
    }

    Facts other_facts = unassigned_facts(&arena, record, &row);
    bool is_for_printing =
        record_is_usable(record) && (record->device_class == fourcc("prtr") || record_is_link(record));
    bool needs_row = icc_id_is_set(row.id) && (is_for_printing || has_assignments || other_facts.count > 0);
    if (needs_row && (papers.count == 0 || says_more_than_papers_can(export, &arena, &row)))
        assignment_table_write_row(export->registry, &arena, &export->columns, &row, &other_facts,
                                   &export->out);

    FOREACH (paper, &papers) {
        AssignmentRow paper_row = row_of_paper(export, &arena, &row, *paper);
        other_facts = unassigned_facts(&arena, record, &paper_row);
        assignment_table_write_row(export->registry, &arena, &export->columns, &paper_row, &other_facts,
                                   &export->out);
    }
    return arena_check(&arena, err);
}

static int export_installed(Export *export, Error *err) {
    _cleanup_(cursor_done) RecordCursor cursor =
        index_by_path(&export->call->catalog->index, "", /* distinct= */ true);

    for (const IndexRecord *record = cursor_next(&cursor); record; record = cursor_next(&cursor)) {
        int r = export_record(export, record, err);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Does nothing if the profile is installed, or has been exported already. */
static int export_if_absent(Export *export, const StoredProfile *stored, Map *done, Error *err) {
    IndexRecord absent = {.path = stored->file, .identity.description = stored->description};
    if (!icc_id_parse(stored->id, &absent.identity.id))
        absent.path = stored->id;

    if (!map_add(export->call->arena, done, stored->id, 0) ||
        index_find_id(&export->call->catalog->index, absent.identity.id))
        return 0;
    return export_record(export, &absent, err);
}

static int export_absent(Export *export, Error *err) {
    Map done = {0};

    FOREACH (assignment, &export->assignments->list) {
        int r = assignment->own ? export_if_absent(export, &assignment->entry.profile, &done, err) : 0;
        if (r < 0)
            return r;
    }

    FOREACH (use, &export->assignments->papers.uses) {
        int r = use->paper->own ? export_if_absent(export, use->profile, &done, err) : 0;
        if (r < 0)
            return r;
    }
    return 0;
}

static void choose_columns(Export *export) {
    Arena *arena = export->call->arena;
    Strings names = {0};
    FOREACH (assignment, &export->assignments->list)
        if (assignment->own || export->all_sources)
            strings_add(arena, &names, assignment->entry.name);

    FOREACH (paper, &export->assignments->papers.records) {
        if (!paper->own && !export->all_sources)
            continue;

        export->columns.has_paper_ids = true;
        FOREACH (setting, &paper->settings)
            strings_add(arena, &names, setting->name);
    }

    strings_sort(&names);
    export->columns.names = assignment_table_columns(export->registry, arena, &names);
}

static int check_complete(const Export *export, Error *err) {
    const Availability *availability = &export->assignments->availability;
    bool lacks_own = availability->own_unavailable_reason || availability->own_is_lost;
    if (!lacks_own && (!export->all_sources || assignments_are_available(export->assignments)))
        return 0;

    return error_set(err, -EIO, "nothing was exported: %s",
                     text_or(availability->own_unavailable_reason, availability->unavailable_reason.text));
}

int api_export(MethodCall *call, Error *err) {
    int r = call_reload_assignments(call, err);
    if (r < 0)
        return r;

    _cleanup_(export_done) Export export = {
        .call = call,
        .registry = call->catalog->registry,
        .assignments = &call->catalog->assignments,
        .all_sources = call_flag(call, "all-sources"),
    };
    r = check_complete(&export, err);
    if (r < 0)
        return r;

    choose_columns(&export);
    assignment_table_write_header(export.registry, call->arena, &export.columns, &export.out);

    r = export_installed(&export, err);
    if (r >= 0)
        r = export_absent(&export, err);
    if (r < 0)
        return r;

    value_append(call->results, value_string(call->arena, buffer_text(&export.out)));
    return buffer_check(&export.out, err);
}
