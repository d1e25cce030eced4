#include "daemon/api/import-papers.h"

typedef struct PaperImport {
    PaperEdit *edit;
    Arena *arena;
    const AssignmentTable *table;
    const TablePapers *papers; /* those that the table has */
    bool merge;
    Map kept_ids; /* of the papers that some row has given their new state */
} PaperImport;

static bool is_kept(const PaperImport *import, const char *id) {
    return map_find(&import->kept_ids, text_fold(import->arena, id), NULL);
}

static bool table_names_paper(const PaperImport *import, const Paper *paper) {
    FOREACH (of_row, import->papers)
        if (strcaseeq(of_row->record.queue, paper->queue) && streq(of_row->record.name, paper->name))
            return true;
    return false;
}

/* Gives a paper that has the row's queue and profile, and that no earlier row is for. It must have the row's
 * name, or else, if it is to be renamed, one that no row has. */
static bool find_without_id(const PaperImport *import, const PaperRecord *wanted, bool renamed,
                            PaperRecord *ret) {
    Papers papers = paper_edit_listing(import->edit, wanted->queue);

    FOREACH (paper, &papers) {
        if (!paper_has_profile(paper, wanted->profiles.items[0].id))
            continue;

        const char *id = paper_id(import->arena, paper->queue, paper->keyword);
        bool fits = renamed ? !table_names_paper(import, paper) : streq(paper->name, wanted->name);
        if (fits && !is_kept(import, id) && paper_edit_get_original(import->edit, id, ret))
            return true;
    }
    return false;
}

static PaperRecord find_state_without_id(const PaperImport *import, const PaperRecord *wanted) {
    /* Where the table has the column for IDs, a row without one is meant to add a paper. */
    bool may_rename = !import->table->has_paper_ids && !import->merge;

    PaperRecord found;
    if (find_without_id(import, wanted, /* renamed= */ false, &found) ||
        (may_rename && find_without_id(import, wanted, /* renamed= */ true, &found)))
        return found;
    return (PaperRecord){.queue = wanted->queue};
}

/* Gives what the row's cells are to be laid over. Its keyword is NULL if the paper is to get a new one. */
static PaperRecord find_earlier_state(const PaperImport *import, const TablePaper *paper) {
    const PaperRecord *wanted = &paper->record;
    if (!paper->has_own_keyword)
        return find_state_without_id(import, wanted);

    PaperRecord found;
    const char *id = paper_record_id(import->arena, wanted);
    bool is_moved = !strcaseeq(id, paper->row->paper_id);
    bool exists = paper_edit_get_original(import->edit, id, &found);
    if (exists && (!is_moved || paper_record_has_profile(&found, wanted->profiles.items[0].id)))
        return found;

    /* A row whose queue was changed takes its paper along, but must not overwrite one that is there already. */
    PaperRecord moved = {0};
    if (is_moved && !paper_edit_get_original(import->edit, paper->row->paper_id, &moved))
        moved = (PaperRecord){0};
    moved.queue = wanted->queue;
    moved.keyword = exists ? NULL : wanted->keyword;
    return moved;
}

static void lay_cells_over(const PaperImport *import, const PaperRecord *cells, PaperRecord *record) {
    Arena *arena = import->arena;

    FOREACH (name, &import->table->names) {
        Strings values = import->merge ? statements_values(arena, &record->settings, *name) : (Strings){0};
        FOREACH (cell, &cells->settings)
            if (streq(cell->name, *name))
                strings_add(arena, &values, cell->value);
        record->settings = statements_with(arena, &record->settings, *name, &values);
    }

    record->name = text_or(cells->name, record->name);
    record->profiles = cells->profiles;
    record->evidence = cells->evidence;
}

static int import_paper(PaperImport *import, const TablePaper *paper, Error *err) {
    PaperRecord record = find_earlier_state(import, paper);
    bool name_is_cleared =
        !paper->record.name && !import->merge && strings_contain(&import->table->names, NAME_PAPER);
    if (name_is_cleared)
        return 0;

    lay_cells_over(import, &paper->record, &record);
    if (!record.name)
        return error_set(err, -EINVAL, "row %u: no paper has the ID %s, and a new one needs a name",
                         paper->row->number, paper->row->paper_id);

    if (record.keyword)
        map_add(import->arena, &import->kept_ids,
                text_fold(import->arena, paper_record_id(import->arena, &record)), 0);
    paper_edit_put(import->edit, &record);
    return 0;
}

/* A paper goes if its row has lost its name, or has moved it to another queue. */
static void remove_paper_of_row(PaperImport *import, const AssignmentRow *row) {
    PaperRecord record;
    if (!row->paper_id || is_kept(import, row->paper_id) ||
        !paper_edit_get(import->edit, row->paper_id, &record))
        return;

    record.evidence.row = row->number;
    paper_edit_remove(import->edit, &record);
}

int import_papers(PaperEdit *edit, const AssignmentTable *table, bool merge, Error *err) {
    MethodCall *call = edit->call;

    /* In merging, an empty cell counts as if its column were not there. */
    AssignmentTable cells = *table;
    if (merge)
        cells.names = (Strings){0};

    TablePapers papers;
    int r = table_papers_collect(call->catalog->registry, call->arena, &cells, &papers, err);
    if (r < 0)
        return r;

    PaperImport import = {
        .edit = edit, .arena = call->arena, .table = table, .papers = &papers, .merge = merge};
    FOREACH (paper, &papers) {
        r = import_paper(&import, paper, err);
        if (r < 0)
            return r;
    }

    FOREACH (row, &table->rows)
        remove_paper_of_row(&import, row);
    return arena_check(call->arena, err);
}
