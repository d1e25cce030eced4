#include "daemon/store/index.h"

#include "base/clock.h"
#include "base/text.h"
#include "daemon/store/index-checksum.h"
#include "daemon/store/lookup.h"
#include "daemon/store/packing.h"

/* Raise this when the code derives other facts, problems or terms from the same file. */
#define DERIVATION_VERSION 6

static const char schema[] =
#include "schema/index.sql.h"
    ;

/* Other credentials may read other files, and no file's stamp shows that. */
static Hash credentials(void) {
    _cleanup_(arena_done) Arena arena = {0};
    int count = MAX(getgroups(0, NULL), 0);
    gid_t *groups = arena_alloc(&arena, (size_t)count, sizeof *groups);
    count = groups ? MAX(getgroups(count, groups), 0) : 0;
    return hash_bytes(hash_number(hash_number(HASH_SEED, geteuid()), getegid()), groups,
                      (size_t)count * sizeof *groups);
}

static Hash edition(const Registry *registry) {
    Hash code =
        hash_number(hash_text(hash_text(registry->digest, schema), PACKAGE_VERSION), DERIVATION_VERSION);
    return hash_number(code, credentials());
}

static void put_setting(Index *index, const char *name, uint64_t value) {
    SQL_RUN(&index->database, "INSERT OR REPLACE INTO setting VALUES (?, ?)", sql_text(name), sql_hash(value));
}

static uint64_t get_setting(Index *index, const char *name) {
    return (uint64_t)SQL_RUN(&index->database, "SELECT value FROM setting WHERE name = ?", sql_text(name));
}

/* Returns whether the file holds an index of this edition. */
static bool connect(Index *index, const char *path, uint32_t lock_wait_ms) {
    Database *db = &index->database;
    sql_open(db, text_or(path, ":memory:"), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (db->handle)
        sqlite3_busy_timeout(db->handle, (int)lock_wait_ms);
    /* Keeping the lock saves each query its system calls. */
    sql_script(db, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = OFF;"
                   "PRAGMA cache_size = -6000; PRAGMA temp_store = MEMORY; BEGIN EXCLUSIVE");
    index->uncommitted = 1;
    index->none_resolved = sql_number(db, "SELECT count(*) FROM sqlite_schema") == 0;
    if (index->none_resolved) {
        sql_script(db, schema);
        put_setting(index, "edition", edition(index->registry));
        /* From the clock, so that the generation still grows after a rebuild. */
        put_setting(index, "generation", MAX((uint64_t)time(NULL) * USEC_PER_SEC, index->generation + 1));
    }
    index->generation = MAX(index->generation, get_setting(index, "generation"));
    return get_setting(index, "edition") == edition(index->registry) &&
           sql_number(db, "PRAGMA user_version") == 0;
}

void index_delete_files(const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    unlink(arena_printf(&arena, "%s-journal", path));
    unlink(path);
}

int index_open(Index *index, const char *path, const Registry *registry, uint32_t lock_wait_ms, Error *err) {
    Database *db = &index->database;
    index->registry = registry;
    index->postings.table.database = db;
    index->revision++;
    if (path && !index_checksum_verify(path))
        return error_set(err, -EROFS, "it may be incomplete and cannot be replaced");
    if (!connect(index, path, lock_wait_ms) && path && (db->status == SQLITE_OK || sql_is_damaged(db))) {
        sql_close(db);
        index_delete_files(path);
        if (!connect(index, path, lock_wait_ms) && db->status == SQLITE_OK) {
            sql_close(db);
            return error_set(err, -EROFS, "it is outdated and cannot be replaced");
        }
    }
    int r = sql_check(db, err);
    if (r < 0)
        sql_close(db);
    else if (path)
        index->path = strdup(path);
    return r;
}

void index_commit(Index *index) {
    if (index->uncommitted == 0)
        return;
    term_table_flush(&index->postings.table);
    if (get_setting(index, "generation") != index->generation)
        put_setting(index, "generation", index->generation);
    /* A transaction stays open, which spares each statement the starting and ending of its own. */
    sql_script(&index->database, "COMMIT; BEGIN");
    index->uncommitted = 0;
}

void index_close(Index *index) {
    if (index->database.handle)
        index_commit(index);
    postings_done(&index->postings);
    bool changed =
        index->path && index->database.status == SQLITE_OK && sqlite3_total_changes(index->database.handle) > 0;
    sql_close(&index->database);
    if (changed)
        index_checksum_update(index->path);
    free(TAKE(index->path));
    index->uncommitted = 0;
}

static void end_change(Index *index, const Arena *arena) {
    index->revision++;
    sql_adopt_failure(&index->database, arena->failed);
}

/* Links with a step that may mean this profile have to be resolved again. */
static void unsettle_links(Index *index, Arena *arena, const IndexRecord *record) {
    Hashes keys = index->none_resolved ? (Hashes){0} : terms_of_identity(arena, &record->identity);
    FOREACH (key, &keys) {
        FileSet links = postings_find(&index->postings, arena, term_link_step(*key));
        FileNumbers numbers = file_set_numbers(arena, &links);
        FOREACH (number, &numbers)
            SQL_RUN(&index->database, "UPDATE file SET pending_task = ? WHERE number = ? AND pending_task = 0",
                    sql_int(TASK_RESOLVE_STEPS), sql_int(*number));
    }
}

static void remove_rows(Index *index, const IndexRecord *record) {
    static const char *const deletions[] = {
        "DELETE FROM meta WHERE file = ?",   "DELETE FROM translation WHERE file = ?",
        "DELETE FROM step WHERE file = ?",   "DELETE FROM problem WHERE file = ?",
        "DELETE FROM file WHERE number = ?",
    };
    for (size_t i = 0; i < ELEMENTSOF(deletions); i++)
        SQL_RUN(&index->database, deletions[i], sql_int(record->number));
    index->generation += (record->flags & RECORD_PROFILE) != 0;
}

void index_remove(Index *index, FileNumber number) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord record;
    if (!index_load(index, &arena, number, &record))
        return;
    index->uncommitted++;
    Hashes terms = terms_of_record(index->registry, &arena, &record);
    postings_replace(&index->postings, &record, &terms, &(Hashes){0});
    remove_rows(index, &record);
    unsettle_links(index, &arena, &record);
    end_change(index, &arena);
}

static void put_translations(Index *index, FileNumber number, int64_t item, const IccText *text) {
    FOREACH (translation, text) {
        char locale[8];
        snprintf(locale, sizeof locale, "%s-%s", translation->language, translation->country);
        SQL_RUN(&index->database, "INSERT INTO translation VALUES (?, ?, ?, ?, ?)", sql_int(number),
                sql_int(item), sql_int(translation - text->items), sql_text(locale),
                sql_text(translation->text));
    }
}

static void put_problem(Index *index, FileNumber number, int64_t position, const Problem *problem) {
    const Explanation *explanation = &problem->explanation;
    _cleanup_(buffer_done) Buffer arguments = {0};
    pairs_pack(&explanation->arguments, &arguments);
    sql_adopt_failure(&index->database, arguments.failed);

    SQL_RUN(&index->database, "INSERT INTO problem VALUES (?, ?, ?, ?, ?, ?)", sql_int(number),
            sql_int(position), sql_int(problem->severity), sql_text(explanation->text),
            sql_text(explanation->code), sql_blob(buffer_span(&arguments)));
}

static void put_details(Index *index, FileNumber number, const RecordDetails *details) {
    if (details->description.count > 1)
        put_translations(index, number, -1, &details->description);
    FOREACH (entry, &details->meta.entries) {
        int64_t position = entry - details->meta.entries.items;
        SQL_RUN(&index->database, "INSERT INTO meta VALUES (?, ?, ?, ?, ?)", sql_int(number), sql_int(position),
                sql_text(entry->name), sql_text(entry->value),
                sql_int(entry->display_name.hidden + 2 * entry->display_value.hidden));
        put_translations(index, number, 2 * position, &entry->display_name.text);
        put_translations(index, number, 2 * position + 1, &entry->display_value.text);
    }
    FOREACH (problem, &details->problems)
        put_problem(index, number, problem - details->problems.items, problem);
}

static void put_steps(Index *index, const IndexRecord *record, const SequenceSteps *steps) {
    FOREACH (step, steps)
        SQL_RUN(&index->database, "INSERT INTO step VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                sql_int(record->number), sql_int(steps == &record->pseq), sql_int(step - steps->items),
                sql_id(&step->id), sql_text(step->description), sql_text(step->manufacturer),
                sql_text(step->model), sql_int(step->resolution), sql_ids(&step->candidates));
}

static void put_row(Index *index, Arena *arena, IndexRecord *r) {
    _cleanup_(buffer_done) Buffer packed = {0};
    record_pack(r, &packed);
    arena->failed |= packed.failed;
    SQL_RUN(&index->database, "INSERT INTO file VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            r->number ? sql_int(r->number) : sql_text(NULL), sql_int(r->pending_task), sql_id(&r->identity.id),
            sql_blob(span_of_text(r->path)), sql_hash(r->stamp), sql_int(r->flags),
            sql_hash(r->assignments_hash), sql_hash(r->facts_hash), sql_blob(buffer_span(&packed)));
    r->number = sqlite3_last_insert_rowid(index->database.handle);
}

void index_put(Index *index, IndexRecord *record, const RecordDetails *details) {
    _cleanup_(arena_done) Arena arena = {0};
    IndexRecord old;
    Hashes before = {0};
    /* Resolving a link changes nothing that another link sees, and must not start a pass without end. */
    bool same_link = false;
    index->uncommitted++;
    if (index_load(index, &arena, record->number, &old)) {
        same_link = record_steps(&old)->count > 0 && old.stamp == record->stamp &&
                    icc_id_equal(old.identity.id, record->identity.id) &&
                    old.identity.former_ids.count == record->identity.former_ids.count &&
                    (record_is_link(&old) || old.assignments_hash == record->assignments_hash);
        before = terms_of_record(index->registry, &arena, &old);
        remove_rows(index, &old);
        if (!same_link)
            unsettle_links(index, &arena, &old);
    }
    if (!same_link)
        unsettle_links(index, &arena, record);
    index->none_resolved &= record_steps(record)->count == 0 || record->pending_task != TASK_NONE;
    put_row(index, &arena, record);
    put_steps(index, record, &record->psid);
    put_steps(index, record, &record->pseq);
    put_details(index, record->number, details);
    Hashes after = terms_of_record(index->registry, &arena, record);
    postings_replace(&index->postings, record, &before, &after);
    index->generation += (record->flags & RECORD_PROFILE) != 0;
    end_change(index, &arena);
}

void index_set_id(Index *index, const IndexRecord *record, IccId id) {
    _cleanup_(arena_done) Arena arena = {0};
    index->uncommitted++;
    unsettle_links(index, &arena, &(IndexRecord){.identity.id = id});
    SQL_RUN(&index->database, "UPDATE file SET id = ?, pending_task = ? WHERE number = ?", sql_id(&id),
            sql_int(record_steps(record)->count > 0 ? TASK_RESOLVE_STEPS : TASK_NONE), sql_int(record->number));
    end_change(index, &arena);
}
