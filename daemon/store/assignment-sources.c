#include "daemon/store/assignment-sources.h"

#include "base/encoding.h"
#include "base/file.h"
#include "base/text.h"
#include "daemon/store/assignments-db-file.h"
#include "daemon/store/assignments-recovery.h"
#include "daemon/store/csv-table.h"

typedef struct AssignmentsReader {
    const Registry *registry;
    const Assignments *previous;
    Assignments *all;
    Arena *arena;
    uint32_t layer;
} AssignmentsReader;

static Assignment copy_assignment(Arena *arena, Assignment item) {
    AssignmentEntry *entry = &item.entry;
    const char **const texts[] = {&entry->id,   &entry->header_hash,  &entry->colour_sum,
                                  &entry->file, &entry->description,  &entry->name,
                                  &item.source, &item.evidence.detail};
    Strings values = entry->values;
    for (size_t i = 0; i < ELEMENTSOF(texts); i++)
        *texts[i] = arena_strdup(arena, *texts[i]);
    entry->values = (Strings){0};
    FOREACH (value, &values)
        LIST_PUSH(arena, &entry->values, arena_strdup(arena, *value));
    return item;
}

static Explanation explain_unavailable(Arena *arena, const Error *err) {
    return EXPLAIN(arena, "assignments-unavailable", "assignments are unavailable: {cause}", err->message);
}

/* path is a file, or a folder of drop-ins. */
static void note_unavailable(AssignmentsReader *reader, const char *path, int code, const Error *err) {
    Availability *availability = &reader->all->availability;
    availability->unavailable_reason = explain_unavailable(reader->arena, err);
    availability->retry = true;
    availability->transient |= code == -EAGAIN;
    PROBLEM_ADD(
        reader->arena, &reader->all->problems, SEVERITY_ERROR, "assignments-unavailable",
        "assignments are unavailable: {cause}. Until they can be read, unattended callers get no profile",
        err->message);
    FOREACH (item, &reader->previous->list) {
        if (!path_is_within(item->source, path))
            continue;
        Assignment kept = copy_assignment(reader->arena, *item);
        kept.layer = reader->layer;
        LIST_PUSH(reader->arena, &reader->all->list, kept);
    }
}

static void add_table(AssignmentsReader *reader, const char *path, const AssignmentTable *table) {
    Arena *arena = reader->arena;
    FOREACH (row, &table->rows) {
        Evidence evidence = {.source = EVIDENCE_TABLE, .row = row->number, .detail = path};
        const char *key = text_or(icc_id_text(arena, row->id), row->reference);
        FOREACH (name, &table->names) {
            AssignmentEntry entry = {.id = key,
                                     .colour_sum = row->colour_sum,
                                     .name = *name,
                                     .values = statements_values(arena, &row->statements, *name),
                                     .blocks_former = strings_contain(&row->not_inherited, *name)};
            if (entry.values.count > 0 || entry.blocks_former)
                LIST_PUSH(arena, &reader->all->list, (Assignment){entry, path, evidence, reader->layer, false});
        }
    }
}

static void read_dropin(AssignmentsReader *reader, const char *path) {
    const char *text;
    struct stat status;
    AssignmentTable table;
    Error err;
    _cleanup_(closep) int fd = file_open_regular(path, &status, &err);
    int r = fd < 0                    ? fd
            : file_has_writer(fd) > 0 ? error_set(&err, -EAGAIN, "%s is still being written", path)
                                      : encoding_read_file(reader->arena, path, &text, &err);
    if (r == ENCODING_DOUBTFUL)
        PROBLEM_ADD(reader->arena, &reader->all->problems, SEVERITY_WARNING, "encoding-doubtful", "{cause}",
                    err.message);
    if (r >= 0 && (r = assignment_table_parse(reader->registry, reader->arena, text, /* force= */ false, &table,
                                              &err)) < 0)
        error_format(&err, "%s: %s", path, err.message);
    if (r >= 0)
        add_table(reader, path, &table);
    else if (r == -EINVAL || r == -EILSEQ || r == -EBADMSG || r == -E2BIG) {
        reader->all->availability.unavailable_reason = explain_unavailable(reader->arena, &err);
        PROBLEM_ADD(
            reader->arena, &reader->all->problems, SEVERITY_ERROR, "assignments-dropin-invalid",
            "{cause}; the drop-in is ignored until it is mended, and so long unattended callers get no profile",
            err.message);
    } else
        note_unavailable(reader, path, r, &err);
}

static void read_dropins(AssignmentsReader *reader, const char *folder) {
    Error err;
    if (access(folder, R_OK | X_OK) < 0 && errno != ENOENT && errno != ENOTDIR) {
        note_unavailable(reader, folder, error_errno(&err, "read", folder), &err);
        return;
    }
    const char *link = path_dangling_link(reader->arena, folder);
    if (link)
        note_unavailable(
            reader, folder,
            error_set(&err, -ENOLINK, "%s is a link to a folder that is not there; bring that back", link),
            &err);
    Strings files = file_list(reader->arena, folder, ".csv");
    FOREACH (file, &files) {
        read_dropin(reader, *file);
        reader->layer++;
    }
}

/* Restoring a file starts with removing it. Gives the time since when it is missing, or 0 once it is gone. */
static uint64_t awaited_since(const AssignmentsReader *reader, const char *path) {
    uint64_t now = now_usec();
    FOREACH (known, &reader->previous->databases)
        if (streq(known->path, path))
            return known->missing_since == 0                                ? now
                   : now - known->missing_since < ASSIGNMENTS_DB_QUIET_USEC ? known->missing_since
                                                                            : 0;
    return 0;
}

/* A file without a byte is a new database to SQLite, but not if it had rows a moment ago. */
static bool was_emptied(const AssignmentsReader *reader, const char *path) {
    struct stat status;
    FOREACH (item, &reader->previous->list)
        if (streq(item->source, path))
            return stat(path, &status) == 0 && status.st_size == 0;
    return false;
}

static void read_database(AssignmentsReader *reader, const char *path, bool own) {
    Assignments *all = reader->all;
    size_t problems = all->problems.count;
    KnownDatabase known = {.path = path};
    AssignmentEntries entries;
    Error err;
    int r = own ? assignments_db_read_recovering(path, reader->arena, &entries, &all->problems, &err)
                : assignments_db_read(path, reader->arena, &entries, &err);
    if (r == -ENOENT && all->problems.count > problems) {
        all->availability.own_is_lost = true;
        all->availability.unavailable_reason = all->problems.items[problems].explanation;
        return;
    }
    if (r >= 0 && entries.count == 0 && was_emptied(reader, path))
        r = error_set(&err, -ENODATA, "%s has been emptied; restore it again, or remove it to go on without it",
                      path);
    if (r == -ENOENT && !own && assignments_db_files_set_aside(reader->arena, path).count > 0)
        r = error_set(&err, -ENODATA, "%s was set aside as damaged; 'iccmatch --system status' says more",
                      path);
    if (r == -ENOENT && (known.missing_since = awaited_since(reader, path)) == 0)
        return;
    if (r == -ENOENT)
        r = error_set(&err, -EAGAIN, "%s has just been removed", path);
    LIST_PUSH(reader->arena, &all->databases, known);
    if (r < 0) {
        note_unavailable(reader, path, r, &err);
        all->availability.own_unavailable_reason = own ? all->availability.unavailable_reason.text : NULL;
        return;
    }

    Evidence evidence = {.source = own ? EVIDENCE_OWN_DATABASE : EVIDENCE_SYSTEM_DATABASE};
    LIST_RESERVE(reader->arena, &all->list, entries.count);
    FOREACH (entry, &entries)
        LIST_PUSH(reader->arena, &all->list, (Assignment){*entry, path, evidence, reader->layer, own});
}

int assignment_sources_read(const Registry *registry, const AssignmentSources *sources,
                            const Assignments *previous, Assignments *ret, Error *err) {
    _cleanup_(assignments_done) Assignments all = {0};
    AssignmentsReader reader = {.registry = registry, .previous = previous, .all = &all, .arena = &all.arena};
    FOREACH (source, sources) {
        const char *path = arena_strdup(&all.arena, source->path);
        if (source->kind == ASSIGNMENTS_FROM_DROPINS)
            read_dropins(&reader, path);
        else
            read_database(&reader, path, source->kind == ASSIGNMENTS_FROM_OWN_DB);
        reader.layer++;
    }
    assignments_sort_and_index(&all);
    if (all.arena.failed)
        return error_memory(err);
    *ret = all;
    all = (Assignments){0};
    return 0;
}
