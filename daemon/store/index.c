#include "daemon/store/index.h"

#include "base/clock.h"
#include "base/text.h"
#include "daemon/store/index-checksum.h"

/* Raise this when the code derives other facts, problems or terms from the same file. */
#define DERIVATION_VERSION 8

static const char schema[] =
#include "schema/index.sql.h"
    ;

/* A service with other credentials may be able to read other files, and no file's stamp shows that. */
static Hash hash_credentials(void) {
    _cleanup_(arena_done) Arena arena = {0};
    int count = getgroups(0, NULL);
    gid_t *groups = arena_alloc(&arena, (size_t)MAX(count, 0), sizeof *groups);
    if (groups && count > 0)
        count = getgroups(count, groups);

    Hash hash = hash_number(HASH_SEED, geteuid());
    hash = hash_number(hash, getegid());
    if (groups && count > 0)
        hash = hash_bytes(hash, groups, (size_t)count * sizeof *groups);
    return hash;
}

/* The edition is a hash of everything but the files and assignments that the index's contents depend on. */
static Hash current_edition(const Registry *registry) {
    Hash hash = hash_text(registry->digest, schema);
    hash = hash_text(hash, PACKAGE_VERSION);
    hash = hash_number(hash, DERIVATION_VERSION);
    return hash_number(hash, hash_credentials());
}

static void put_setting(Index *index, const char *name, uint64_t value) {
    SQL_RUN(&index->database, "INSERT OR REPLACE INTO setting VALUES (?, ?)", sql_text(name), sql_hash(value));
}

static uint64_t get_setting(Index *index, const char *name) {
    return (uint64_t)SQL_RUN(&index->database, "SELECT value FROM setting WHERE name = ?", sql_text(name));
}

static void create_tables(Index *index) {
    sql_script(&index->database, schema);
    put_setting(index, "edition", current_edition(index->registry));

    /* The generation starts from the clock, so that it still grows after a rebuild. */
    uint64_t clock_usec = (uint64_t)time(NULL) * USEC_PER_SEC;
    put_setting(index, "generation", MAX(clock_usec, index->generation + 1));
}

/* Opens the database, and creates the tables if it is new. Returns whether it is of the current edition. */
static bool open_database(Index *index, const char *path, uint32_t lock_wait_ms) {
    Database *db = &index->database;
    sql_open(db, text_or(path, ":memory:"), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (db->handle)
        sqlite3_busy_timeout(db->handle, (int)lock_wait_ms);

    /* Keeping the lock saves each query its system calls. */
    sql_script(db, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = OFF;"
                   "PRAGMA cache_size = -6000; PRAGMA temp_store = MEMORY; BEGIN EXCLUSIVE");
    index->uncommitted = 1;

    bool is_new = sql_number(db, "SELECT count(*) FROM sqlite_schema") == 0;
    index->no_link_resolved = is_new;
    if (is_new)
        create_tables(index);

    uint64_t stored_generation = get_setting(index, "generation");
    index->generation = MAX(index->generation, stored_generation);

    return get_setting(index, "edition") == current_edition(index->registry) &&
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

    bool is_current = open_database(index, path, lock_wait_ms);
    bool is_outdated_or_damaged = !is_current && (db->status == SQLITE_OK || sql_is_damaged(db));
    if (path && is_outdated_or_damaged) {
        sql_close(db);
        index_delete_files(path);

        is_current = open_database(index, path, lock_wait_ms);
        if (!is_current && db->status == SQLITE_OK) {
            sql_close(db);
            return error_set(err, -EROFS, "it is outdated and cannot be replaced");
        }
    }

    int r = sql_check(db, err);
    if (r < 0) {
        sql_close(db);
        return r;
    }

    if (path)
        index->path = strdup(path);
    return 0;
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
    Database *db = &index->database;
    if (db->handle)
        index_commit(index);
    postings_done(&index->postings);

    bool file_has_changed = index->path && db->status == SQLITE_OK && sqlite3_total_changes(db->handle) > 0;
    sql_close(db);
    if (file_has_changed)
        index_checksum_update(index->path);

    free(TAKE(index->path));
    index->uncommitted = 0;
}
