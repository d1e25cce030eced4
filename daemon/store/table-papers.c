#include "daemon/store/table-papers.h"

#include "base/paper-keyword.h"
#include "base/watchdog.h"

typedef struct PaperCollector {
    const Registry *registry;
    Arena *arena;
    const AssignmentTable *table;
    TablePapers papers;
    Map positions; /* by the paper's ID, or by its queue and name if the row has no ID for it */
    Map taken_ids;
} PaperCollector;

static const char *profile_key_of(Arena *arena, const AssignmentRow *row) {
    return text_or(icc_id_text(arena, row->id), row->reference);
}

/* Returns NULL unless the row has a paper's name and queue, and no ID for it. */
static const char *unidentified_paper_of(Arena *arena, const AssignmentRow *row) {
    Strings names = statements_stated_values(arena, &row->statements, NAME_PAPER);
    Strings queues = statements_stated_values(arena, &row->statements, NAME_QUEUE);
    if (row->paper_id || names.count == 0 || queues.count == 0)
        return NULL;

    return arena_printf(arena, "%s\r%s", strings_join(arena, &queues, "\n"), strings_join(arena, &names, "\n"));
}

static void mark_papers_without_ids(Arena *arena, Arena *scratch, AssignmentTable *table) {
    Map first_rows = {0};

    FOREACH (row, &table->rows) {
        _cleanup_(arena_done) Arena of_row = {0};
        const char *paper = unidentified_paper_of(&of_row, row);
        const char *key = paper ? profile_key_of(scratch, row) : NULL;
        size_t position;
        if (!key || map_add(scratch, &first_rows, key, (size_t)(row - table->rows.items)) ||
            !map_find(&first_rows, key, &position))
            continue;

        AssignmentRow *first = &table->rows.items[position];
        if (!streq(paper, unidentified_paper_of(&of_row, first)))
            first->is_paper = row->is_paper = true;
        arena->failed |= of_row.failed;
    }
}

static int gather_profile_facts(const Registry *registry, Arena *arena, const AssignmentRow *row,
                                AssignmentRow *lead, Error *err) {
    Strings names = statements_names(arena, &row->statements);

    FOREACH (name, &names) {
        if (name_belongs_to_paper(registry, arena, *name))
            continue;

        Strings values = statements_values(arena, &row->statements, *name);
        Strings known = statements_values(arena, &lead->statements, *name);
        if (known.count > 0 && !strings_equal(&known, &values))
            return error_set(
                err, -EINVAL,
                "row %u: its %s differs from that in row %u, but is the same for all papers of a profile",
                row->number, registry_entry_for(registry, arena, *name).short_name, lead->number);

        lead->statements = statements_with(arena, &lead->statements, *name, &values);
    }
    return 0;
}

/* A row that is no paper leads, and without one the first. */
static int choose_leading_rows(const Registry *registry, Arena *arena, Arena *scratch, AssignmentTable *table,
                               Error *err) {
    Map leads = {0};
    FOREACH (row, &table->rows)
        if (!row->is_paper)
            map_add(scratch, &leads, profile_key_of(scratch, row), (size_t)(row - table->rows.items));

    FOREACH (row, &table->rows) {
        const char *key = row->is_paper ? profile_key_of(scratch, row) : NULL;
        size_t position;
        if (!key || map_add(scratch, &leads, key, (size_t)(row - table->rows.items)) ||
            !map_find(&leads, key, &position))
            continue;

        watchdog_feed();
        row->repeats_profile = true;
        int r = gather_profile_facts(registry, arena, row, &table->rows.items[position], err);
        if (r < 0)
            return r;
    }
    return 0;
}

int table_papers_mark_rows(const Registry *registry, Arena *arena, AssignmentTable *table, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    mark_papers_without_ids(arena, &scratch, table);

    bool has_papers = false;
    FOREACH (row, &table->rows) {
        row->is_paper |= row->paper_id != NULL;
        has_papers |= row->is_paper;
    }

    int r = has_papers ? choose_leading_rows(registry, arena, &scratch, table, err) : 0;
    return r < 0 ? r : arena_check(&scratch, err);
}

bool table_cell_is_for_profile(const Registry *registry, Arena *arena, const AssignmentRow *row,
                               const char *name) {
    return !row->is_paper || (!row->repeats_profile && !name_belongs_to_paper(registry, arena, name));
}

static int add_profile_row(PaperCollector *collector, TablePaper *known, const TablePaper *paper, Error *err) {
    const StoredProfile *profile = &paper->record.profiles.items[0];
    bool is_same_paper =
        streq(text_or(known->record.name, ""), text_or(paper->record.name, "")) &&
        paper_settings_equal(collector->arena, &known->record.settings, &paper->record.settings);
    if (!is_same_paper || paper_record_has_profile(&known->record, profile->id))
        return error_set(err, -EINVAL,
                         "it is for the same paper as row %u; two rows of a paper differ only in their "
                         "profiles, and another paper needs another paper ID",
                         known->row->number);

    LIST_PUSH(collector->arena, &known->record.profiles, *profile);
    return 0;
}

/* Without an ID, a paper is known by its queue, its name and its settings. */
static const char *identity_of(Arena *arena, const TablePaper *paper) {
    const PaperRecord *record = &paper->record;
    if (paper->has_own_keyword)
        return text_fold(arena, paper_record_id(arena, record));

    Hash settings = HASH_SEED;
    FOREACH (setting, &record->settings)
        settings = hash_text(hash_text(settings, setting->name), setting->value);
    return arena_printf(arena, "%s\n%s\n%jx", text_fold(arena, record->queue), record->name,
                        (uintmax_t)settings);
}

static int add_paper(PaperCollector *collector, const TablePaper *paper, Error *err) {
    Arena *arena = collector->arena;
    const char *identity = identity_of(arena, paper);
    if (arena->failed)
        return error_memory(err);

    size_t position;
    if (map_find(&collector->positions, identity, &position) && position < collector->papers.count)
        return add_profile_row(collector, &collector->papers.items[position], paper, err);

    map_add(arena, &collector->positions, identity, collector->papers.count);
    if (paper->has_own_keyword)
        map_add(arena, &collector->taken_ids, identity, 0);
    LIST_PUSH(arena, &collector->papers, *paper);
    return arena_check(arena, err);
}

static TablePaper paper_of_row(const PaperCollector *collector, const AssignmentRow *row, const char *queue,
                               const char *name, const char *keyword) {
    Arena *arena = collector->arena;
    PaperRecord record = {
        .queue = queue,
        .keyword = keyword,
        .name = name,
        .settings = paper_settings_among(collector->registry, arena, &row->statements),
        .evidence = {.source = EVIDENCE_TABLE, .row = row->number},
    };

    StoredProfile profile = {
        .id = profile_key_of(arena, row),
        .colour_sum = row->colour_sum,
        .file = row->file,
        .description = row->description,
    };
    LIST_PUSH(arena, &record.profiles, profile);
    return (TablePaper){.record = record, .row = row, .has_own_keyword = keyword != NULL};
}

static int add_papers_of_row(PaperCollector *collector, const AssignmentRow *row, Error *err) {
    Arena *arena = collector->arena;
    PaperRecord by_id = {.queue = ""};
    if (row->paper_id && !paper_id_parse(arena, row->paper_id, &by_id))
        return error_set(err, -EINVAL,
                         "'%s' is not a paper ID, which is a queue, a slash and up to 40 letters and digits",
                         text_excerpt(arena, row->paper_id));

    Strings names = statements_stated_values(arena, &row->statements, NAME_PAPER);
    Strings queues = statements_stated_values(arena, &row->statements, NAME_QUEUE);
    bool has_queue_cell = strings_contain(&collector->table->names, NAME_QUEUE) && names.count > 0;
    if (queues.count == 0 || names.count == 0) {
        queues.count = 0;
        LIST_PUSH(arena, &queues, has_queue_cell ? "" : by_id.queue);
    }
    if (names.count == 0)
        LIST_PUSH(arena, &names, NULL);

    FOREACH (queue, &queues)
        FOREACH (name, &names) {
            TablePaper paper =
                paper_of_row(collector, row, *queue, *name, name == names.items ? by_id.keyword : NULL);
            int r = add_paper(collector, &paper, err);
            if (r < 0)
                return r;
        }
    return 0;
}

int table_papers_collect(const Registry *registry, Arena *arena, const AssignmentTable *table, TablePapers *ret,
                         Error *err) {
    PaperCollector collector = {.registry = registry, .arena = arena, .table = table};

    FOREACH (row, &table->rows) {
        watchdog_feed();
        int r = row->is_paper ? add_papers_of_row(&collector, row, err) : 0;
        if (r < 0)
            return error_set(err, r, "row %u: %s", row->number, err->message);
    }

    FOREACH (paper, &collector.papers)
        if (!paper->has_own_keyword)
            paper->record.keyword = paper_keyword_claim(
                arena, &collector.taken_ids, paper_id(arena, paper->record.queue, ""), paper->record.name);

    *ret = collector.papers;
    return arena_check(arena, err);
}
