#include "daemon/store/assignment-sources.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "daemon/store/assignments-db-file.h"
#include "daemon/store/assignments-recovery.h"
#include "daemon/store/table-papers.h"

typedef struct AssignmentsReader {
    const Registry *registry;
    const Assignments *previous;
    Assignments *all; /* the result so far */
    Arena *arena;     /* the result's arena */
    uint32_t layer;   /* the layer of the file that is being read */
} AssignmentsReader;

static Assignment copy_assignment(Arena *arena, const Assignment *original) {
    Assignment copy = *original;
    AssignmentEntry *entry = &copy.entry;

    copy.source = arena_strdup(arena, original->source);
    copy.evidence.detail = arena_strdup(arena, original->evidence.detail);
    entry->profile = stored_profile_copy(arena, &original->entry.profile);
    entry->name = arena_strdup(arena, original->entry.name);

    entry->values = (Strings){0};
    FOREACH (value, &original->entry.values)
        LIST_PUSH(arena, &entry->values, arena_strdup(arena, *value));
    return copy;
}

static void keep_previous_assignments(AssignmentsReader *reader, const char *path) {
    FOREACH (assignment, &reader->previous->list) {
        if (!path_is_within(assignment->source, path))
            continue;

        Assignment kept = copy_assignment(reader->arena, assignment);
        kept.layer = reader->layer;
        LIST_PUSH(reader->arena, &reader->all->list, kept);
    }

    FOREACH (paper, &reader->previous->papers.records) {
        if (!path_is_within(paper->source, path))
            continue;

        PaperRecord kept = paper_record_copy(reader->arena, paper);
        kept.layer = reader->layer;
        LIST_PUSH(reader->arena, &reader->all->papers.records, kept);
    }
}

static Explanation explain_unavailable(Arena *arena, const Error *err) {
    return EXPLAIN(arena, "assignments-unavailable", "assignments are unavailable: {cause}", err->message);
}

/* Records that a file or a folder of drop-ins cannot be read, and keeps what was last read from it. */
static void mark_unavailable(AssignmentsReader *reader, const char *path, bool transient, const Error *err) {
    Availability *availability = &reader->all->availability;
    availability->unavailable_reason = explain_unavailable(reader->arena, err);
    availability->retry = true;
    if (transient)
        availability->transient = true;

    PROBLEM_ADD(
        reader->arena, &reader->all->problems, SEVERITY_ERROR, "assignments-unavailable",
        "assignments are unavailable: {cause}. Until they can be read, unattended callers get no profile",
        err->message);
    keep_previous_assignments(reader, path);
}

static void add_table_row(AssignmentsReader *reader, const char *path, const Strings *names,
                          const AssignmentRow *row) {
    Arena *arena = reader->arena;
    Evidence evidence = {.source = EVIDENCE_TABLE, .row = row->number, .detail = path};
    const char *key = text_or(icc_id_text(arena, row->id), row->reference);

    FOREACH (name, names) {
        if (!table_cell_is_for_profile(reader->registry, arena, row, *name))
            continue;

        AssignmentEntry entry = {
            .profile = {.id = key, .colour_sum = row->colour_sum},
            .name = *name,
            .values = statements_values(arena, &row->statements, *name),
            .blocks_former = strings_contain(&row->not_inherited, *name),
        };
        if (entry.values.count == 0 && !entry.blocks_former)
            continue;

        Assignment assignment = {.entry = entry, .source = path, .evidence = evidence, .layer = reader->layer};
        LIST_PUSH(arena, &reader->all->list, assignment);
    }
}

static int parse_table(AssignmentsReader *reader, const char *text, AssignmentTable *ret,
                       TablePapers *ret_papers, Error *err) {
    int r = assignment_table_parse(reader->registry, reader->arena, text, /* force= */ false, ret, err);
    if (r < 0)
        return r;

    r = table_papers_mark_rows(reader->registry, reader->arena, ret, err);
    if (r < 0)
        return r;

    return table_papers_collect(reader->registry, reader->arena, ret, ret_papers, err);
}

static int add_table(AssignmentsReader *reader, const char *path, Error *err) {
    const char *text;
    int r = encoding_read_file(reader->arena, path, &text, err);
    if (r < 0)
        return r;
    if (r == ENCODING_DOUBTFUL)
        PROBLEM_ADD(reader->arena, &reader->all->problems, SEVERITY_WARNING, "encoding-doubtful", "{cause}",
                    err->message);

    AssignmentTable table;
    TablePapers papers;
    r = parse_table(reader, text, &table, &papers, err);
    if (r < 0)
        return error_set(err, r, "%s: %s", path, err->message);

    FOREACH (row, &table.rows)
        add_table_row(reader, path, &table.names, row);

    FOREACH (paper, &papers) {
        paper->record.source = path;
        paper->record.evidence.detail = path;
        paper->record.layer = reader->layer;
        LIST_PUSH(reader->arena, &reader->all->papers.records, paper->record);
    }
    return 0;
}

/* A drop-in that is invalid is ignored. One that cannot be read keeps its previous assignments. */
static void report_dropin_failure(AssignmentsReader *reader, const char *path, int code, const Error *err) {
    bool is_invalid = code == -EINVAL || code == -EILSEQ || code == -EBADMSG || code == -E2BIG;
    if (!is_invalid) {
        /* The kernel refuses to open a file in this way while another program has a lease on it. */
        bool is_leased = code == -EWOULDBLOCK;
        mark_unavailable(reader, path, /* transient= */ is_leased, err);
        return;
    }

    reader->all->availability.unavailable_reason = explain_unavailable(reader->arena, err);
    PROBLEM_ADD(
        reader->arena, &reader->all->problems, SEVERITY_ERROR, "assignments-dropin-invalid",
        "{cause}; the drop-in is ignored until it is mended, and until then unattended callers get no profile",
        err->message);
}

static void read_dropin(AssignmentsReader *reader, const char *path) {
    struct stat status;
    Error err;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &err);
    if (fd < 0) {
        report_dropin_failure(reader, path, fd, &err);
        return;
    }

    if (file_has_writer(fd) > 0) {
        error_format(&err, "%s is still being written", path);
        mark_unavailable(reader, path, /* transient= */ true, &err);
        return;
    }

    int r = add_table(reader, path, &err);
    if (r < 0)
        report_dropin_failure(reader, path, r, &err);
}

static void read_dropin_folder(AssignmentsReader *reader, const char *folder) {
    Error err;
    bool is_unreadable = access(folder, R_OK | X_OK) < 0 && errno != ENOENT && errno != ENOTDIR;
    if (is_unreadable) {
        error_errno(&err, "read", folder);
        mark_unavailable(reader, folder, /* transient= */ false, &err);
        return;
    }

    const char *dangling_link = path_dangling_link(reader->arena, folder);
    if (dangling_link) {
        error_format(&err, "%s is a link to a folder that is not there; bring that back", dangling_link);
        mark_unavailable(reader, folder, /* transient= */ false, &err);
    }

    Strings files = file_list(reader->arena, folder, ".csv");
    FOREACH (file, &files) {
        read_dropin(reader, *file);
        reader->layer++;
    }
}

/* Restoring a database starts with removing it, so one that has just gone is waited for. Returns the time since
 * when it has been missing, or 0 if it was not there before or the wait is over. */
static uint64_t recently_missing_since(const AssignmentsReader *reader, const char *path) {
    uint64_t now = now_usec();

    FOREACH (known, &reader->previous->databases) {
        if (!streq(known->path, path))
            continue;
        if (known->missing_since == 0)
            return now;

        bool is_recent = now - known->missing_since < ASSIGNMENTS_DB_QUIET_USEC;
        return is_recent ? known->missing_since : 0;
    }
    return 0;
}

static bool has_anything_from(const Assignments *assignments, const char *path) {
    FOREACH (assignment, &assignments->list)
        if (streq(assignment->source, path))
            return true;

    FOREACH (paper, &assignments->papers.records)
        if (streq(paper->source, path))
            return true;
    return false;
}

/* SQLite takes a file of no bytes for a new database, which it is not if it had rows a moment ago. */
static bool was_emptied(const AssignmentsReader *reader, const char *path) {
    struct stat status;
    return has_anything_from(reader->previous, path) && stat(path, &status) == 0 && status.st_size == 0;
}

static void add_database(AssignmentsReader *reader, const char *path, bool own, const AssignmentsData *data) {
    Assignment assignment = {
        .source = path,
        .evidence.source = own ? EVIDENCE_OWN_DATABASE : EVIDENCE_SYSTEM_DATABASE,
        .layer = reader->layer,
        .own = own,
    };

    LIST_RESERVE(reader->arena, &reader->all->list, data->entries.count);
    FOREACH (entry, &data->entries) {
        assignment.entry = *entry;
        LIST_PUSH(reader->arena, &reader->all->list, assignment);
    }

    PaperStore *store = &reader->all->papers;
    LIST_RESERVE(reader->arena, &store->records, data->papers.count);
    FOREACH (paper, &data->papers) {
        paper->source = path;
        paper->evidence = assignment.evidence;
        paper->layer = reader->layer;
        paper->own = own;
        LIST_PUSH(reader->arena, &store->records, *paper);
    }
    FOREACH (loading, &data->loadings)
        LIST_PUSH(reader->arena, &store->loaded, *loading);
}

static void read_database(AssignmentsReader *reader, const char *path, bool own) {
    Assignments *all = reader->all;
    size_t earlier_problems = all->problems.count;

    AssignmentsData data;
    AssignmentsDbStatus status;
    Error err;
    if (own)
        status = assignments_db_read_recovering(path, reader->arena, &data, &all->problems, &err);
    else
        status = assignments_db_read(path, reader->arena, &data, &err);

    /* Recovery adds a problem for each file that stays set aside. */
    bool is_lost = status == ASSIGNMENTS_DB_MISSING && all->problems.count > earlier_problems;
    if (is_lost) {
        all->availability.own_is_lost = true;
        all->availability.unavailable_reason = all->problems.items[earlier_problems].explanation;
        return;
    }

    KnownDatabase known = {.path = path};
    if (status == ASSIGNMENTS_DB_OK && assignments_data_count(&data) == 0 && was_emptied(reader, path)) {
        status = error_set(&err, ASSIGNMENTS_DB_FAILED,
                           "%s has been emptied; restore it again, or remove it to go on without it", path);
    } else if (status == ASSIGNMENTS_DB_MISSING && !own &&
               assignments_db_files_set_aside(reader->arena, path).count > 0) {
        status = error_set(&err, ASSIGNMENTS_DB_FAILED,
                           "%s was set aside as damaged; 'iccmatch --system status' says more", path);
    } else if (status == ASSIGNMENTS_DB_MISSING) {
        known.missing_since = recently_missing_since(reader, path);
        if (known.missing_since == 0)
            return;
        status = error_set(&err, ASSIGNMENTS_DB_BUSY, "%s has just been removed", path);
    }
    LIST_PUSH(reader->arena, &all->databases, known);

    if (status != ASSIGNMENTS_DB_OK) {
        mark_unavailable(reader, path, /* transient= */ status == ASSIGNMENTS_DB_BUSY, &err);
        all->availability.own_unavailable_reason = own ? all->availability.unavailable_reason.text : NULL;
        return;
    }

    add_database(reader, path, own, &data);
}

int assignment_sources_read(const Registry *registry, const AssignmentSources *sources,
                            const Assignments *previous, Assignments *ret, Error *err) {
    _cleanup_(assignments_done) Assignments all = {0};
    AssignmentsReader reader = {.registry = registry, .previous = previous, .all = &all, .arena = &all.arena};

    FOREACH (source, sources) {
        const char *path = arena_strdup(&all.arena, source->path);
        if (source->kind == ASSIGNMENTS_FROM_DROPINS)
            read_dropin_folder(&reader, path);
        else
            read_database(&reader, path, /* own= */ source->kind == ASSIGNMENTS_FROM_OWN_DB);
        reader.layer++;
    }

    assignments_sort_and_index(&all);
    if (all.arena.failed)
        return error_memory(err);

    *ret = all;
    all = (Assignments){0};
    return 0;
}
