#include "daemon/store/assignments-db.h"

#include "base/file.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/store/assignments-db-file.h"
#include "daemon/store/papers-sql.h"

/* These limit the wait for a lock. A reader tries again later instead of holding up every caller. */
#define READ_WAIT_MS 20
#define WRITE_WAIT_MS 5000

#define FIRST_FORMAT_WITH_COLOUR_SUM 2
#define FIRST_FORMAT_WITH_PAPERS 3

/* The script at position n takes the file from format n to n + 1. Format 0 has no tables. */
static const char *const migrations[] = {
#include "schema/assignments-1.sql.h"
    ,
#include "schema/assignments-2.sql.h"
    ,
#include "schema/assignments-3.sql.h"
    ,
};

/* Reading never migrates, since the file may be another user's. So this must work with every format. */
static const char select_entries_sql[] =
    "SELECT profile, name, value, profile.* FROM assignment LEFT JOIN profile ON id = profile "
    "ORDER BY profile, name, position";

/* The columns of select_entries_sql. */
typedef enum EntryColumn {
    ENTRY_PROFILE,
    ENTRY_NAME,
    ENTRY_VALUE,
    ENTRY_JOINED_ID,
    ENTRY_HEADER_HASH,
    ENTRY_FILE,
    ENTRY_DESCRIPTION,
    ENTRY_COLOUR_SUM,
} EntryColumn;

/* An item of a list that sorts the changes without moving them. */
typedef struct QueuedEntry {
    const AssignmentEntry *entry;
} QueuedEntry;

AssignmentsDbStatus assignments_db_status_of_errno(int code) {
    switch (code) {
    case -ENOENT:
        return ASSIGNMENTS_DB_MISSING;
    case -EWOULDBLOCK: /* Another program has a lease on the file. */
        return ASSIGNMENTS_DB_BUSY;
    case -EBADMSG: /* The file system has found a wrong checksum. */
        return ASSIGNMENTS_DB_CORRUPT;
    default:
        return ASSIGNMENTS_DB_FAILED;
    }
}

/* Turns the connection's first error, if it has one, into a status and a message. */
static AssignmentsDbStatus check_connection(const Database *db, const char *path, Error *err) {
    switch (db->status) {
    case SQLITE_OK:
        return ASSIGNMENTS_DB_OK;
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return error_set(err, ASSIGNMENTS_DB_BUSY, "%s is locked by another program", path);
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return error_set(err, ASSIGNMENTS_DB_CORRUPT, "%s is damaged: %s", path, db->error.message);
    case SQLITE_READONLY:
        return error_set(err, ASSIGNMENTS_DB_FAILED,
                         "%s cannot be written; it and its folder must belong to the service's user", path);
    default:
        return error_set(err, ASSIGNMENTS_DB_FAILED, "%s: %s", path, db->error.message);
    }
}

static void begin_reading(Database *db, const char *path) {
    /* The file is opened for writing where that is allowed, so that a write that was cut off is rolled back. */
    sql_open(db, path, SQLITE_OPEN_READWRITE);
    if (db->handle)
        sqlite3_busy_timeout(db->handle, READ_WAIT_MS);
    sql_script(db, "BEGIN");
}

static void begin_writing(Database *db, const char *path) {
    sql_open(db, path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    if (db->handle)
        sqlite3_busy_timeout(db->handle, WRITE_WAIT_MS);
    sql_script(db, "PRAGMA synchronous = EXTRA; BEGIN IMMEDIATE");
}

static bool passes_quick_check(Database *db) {
    _cleanup_(rows_done) SqlRows rows = sql_query(db, "PRAGMA quick_check", NULL, 0);
    return rows_next(&rows) && streq(rows_text(&rows, 0), "ok");
}

/* Checks that the database is ours, undamaged, and in a format that this version knows. */
static AssignmentsDbStatus check_database(Database *db, const char *path, size_t *ret_format, Error *err) {
    int64_t format = sql_number(db, "PRAGMA user_version");
    if (format > (int64_t)ELEMENTSOF(migrations))
        return error_set(err, ASSIGNMENTS_DB_FAILED,
                         "%s is in format %jd, from a newer iccmatch, and is left untouched; upgrade to use it",
                         path, (intmax_t)format);

    bool is_foreign = format < 0 || (format == 0 && sql_number(db, "SELECT count(*) FROM sqlite_schema") > 0);
    bool is_undamaged = passes_quick_check(db);

    AssignmentsDbStatus status = check_connection(db, path, err);
    if (status != ASSIGNMENTS_DB_OK)
        return status;
    if (is_foreign)
        return error_set(err, ASSIGNMENTS_DB_FAILED, "%s is another program's database; move it away", path);
    if (!is_undamaged)
        return error_set(err, ASSIGNMENTS_DB_CORRUPT, "%s is damaged", path);

    *ret_format = (size_t)format;
    return ASSIGNMENTS_DB_OK;
}

static StoredProfile read_profile_columns(Arena *arena, const SqlRows *rows, size_t format) {
    StoredProfile profile = {
        .id = arena_strdup(arena, text_or(rows_text(rows, ENTRY_PROFILE), "")),
        .header_hash = arena_strdup(arena, rows_text(rows, ENTRY_HEADER_HASH)),
        .file = arena_strdup(arena, rows_text(rows, ENTRY_FILE)),
        .description = arena_strdup(arena, rows_text(rows, ENTRY_DESCRIPTION)),
    };

    if (format >= FIRST_FORMAT_WITH_COLOUR_SUM)
        profile.colour_sum = arena_strdup(arena, rows_text(rows, ENTRY_COLOUR_SUM));
    return profile;
}

/* Starts a new entry, unless the row has another value of the last one. */
static void start_entry_if_new(Arena *arena, const SqlRows *rows, size_t format, AssignmentEntries *entries) {
    const AssignmentEntry *last = entries->count > 0 ? &entries->items[entries->count - 1] : NULL;
    bool is_same_profile = last && streq(last->profile.id, rows_text(rows, ENTRY_PROFILE));
    if (is_same_profile && streq(last->name, rows_text(rows, ENTRY_NAME)))
        return;

    /* The entries of one profile share its texts. */
    AssignmentEntry entry = {.profile =
                                 is_same_profile ? last->profile : read_profile_columns(arena, rows, format)};
    entry.name = arena_strdup(arena, text_or(rows_text(rows, ENTRY_NAME), ""));
    entry.blocks_former = !rows_text(rows, ENTRY_VALUE);
    LIST_RESERVE(arena, &entry.values, 1);
    LIST_PUSH(arena, entries, entry);
}

static AssignmentEntries read_entries(Database *db, Arena *arena, size_t format) {
    AssignmentEntries entries = {0};
    LIST_RESERVE(arena, &entries, (size_t)sql_number(db, "SELECT count(*) FROM assignment WHERE position = 0"));

    _cleanup_(rows_done) SqlRows rows = sql_query(db, select_entries_sql, NULL, 0);
    while (rows_next(&rows) && !arena->failed) {
        start_entry_if_new(arena, &rows, format, &entries);

        const char *value = rows_text(&rows, ENTRY_VALUE);
        if (value && entries.items && entries.count > 0)
            LIST_PUSH(arena, &entries.items[entries.count - 1].values, arena_strdup(arena, value));
    }
    return entries;
}

/* After a failure the data may be incomplete. */
static AssignmentsDbStatus read_data(const char *path, Arena *arena, AssignmentsData *data, Error *err) {
    _cleanup_(sql_close) Database db = {0};
    begin_reading(&db, path);

    size_t format = 0;
    AssignmentsDbStatus status = check_database(&db, path, &format, err);
    if (status != ASSIGNMENTS_DB_OK || format == 0)
        return status;

    data->entries = read_entries(&db, arena, format);
    if (format >= FIRST_FORMAT_WITH_PAPERS) {
        data->papers = papers_sql_read(&db, arena);
        data->loadings = papers_sql_read_loaded(&db, arena);
    }

    status = check_connection(&db, path, err);
    if (status == ASSIGNMENTS_DB_OK && arena_check(arena, err) < 0)
        return ASSIGNMENTS_DB_FAILED;
    return status;
}

/* Compares the file before and after a reading that ended with this status. */
static bool is_being_written(const AssignmentsDbFile *before, const AssignmentsDbFile *after,
                             AssignmentsDbStatus status) {
    if (after->stamp != before->stamp)
        return true;

    bool looks_unfinished = after->empty || after->truncated || status == ASSIGNMENTS_DB_CORRUPT;
    return looks_unfinished && after->still_changing;
}

AssignmentsDbStatus assignments_db_read(const char *path, Arena *arena, AssignmentsData *ret, Error *err) {
    *ret = (AssignmentsData){0};

    AssignmentsDbFile before;
    int r = assignments_db_file_inspect(path, &before, err);
    if (r < 0)
        return assignments_db_status_of_errno(r);

    AssignmentsData data = {0};
    AssignmentsDbStatus status = ASSIGNMENTS_DB_OK;
    if (!before.empty)
        status = read_data(path, arena, &data, err);
    if (status == ASSIGNMENTS_DB_BUSY)
        return status;

    /* Copying a backup into place takes no lock, so only the file itself can show that it is unfinished. */
    AssignmentsDbFile after;
    r = assignments_db_file_inspect(path, &after, &(Error){0});
    if (r < 0 || is_being_written(&before, &after, status))
        return error_set(err, ASSIGNMENTS_DB_BUSY, "%s is still being written", path);
    if (after.truncated)
        return error_set(err, ASSIGNMENTS_DB_FAILED,
                         "%s is cut short; restore it again, or move it away to go on without it", path);

    if (status == ASSIGNMENTS_DB_OK)
        *ret = data;
    return status;
}

/* Adds the profile, or updates those of its fields that are set. */
static void write_profile_row(Database *db, const StoredProfile *profile) {
    SQL_RUN(db,
            "INSERT INTO profile VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE SET "
            "header_hash = coalesce(?2, header_hash), file = coalesce(?3, file), "
            "description = coalesce(?4, description), colour_sum = coalesce(?5, colour_sum)",
            sql_text(profile->id), sql_text(profile->header_hash), sql_text(profile->file),
            sql_text(profile->description), sql_text(profile->colour_sum));
}

static void write_value_row(Database *db, const AssignmentEntry *entry, size_t position, const char *value) {
    SQL_RUN(db, "INSERT INTO assignment VALUES (?, ?, ?, ?)", sql_text(entry->profile.id),
            sql_text(entry->name), sql_int((int64_t)position), sql_text(value));
}

/* previous is the entry that was written last, or NULL. */
static void write_entry(Database *db, const AssignmentEntry *entry, const AssignmentEntry *previous) {
    watchdog_feed();

    bool is_first_of_profile = !previous || !streq(previous->profile.id, entry->profile.id);
    bool describes_profile = entry->profile.header_hash || entry->profile.file || entry->profile.description ||
                             entry->profile.colour_sum;
    if (is_first_of_profile || describes_profile)
        write_profile_row(db, &entry->profile);

    SQL_RUN(db, "DELETE FROM assignment WHERE profile = ? AND name = ?", sql_text(entry->profile.id),
            sql_text(entry->name));
    for (size_t i = 0; i < entry->values.count; i++)
        write_value_row(db, entry, i, entry->values.items[i]);
    if (entry->values.count == 0 && entry->blocks_former)
        write_value_row(db, entry, 0, NULL);
}

/* Sorts by profile. The changes to one profile keep their order. */
static int compare_queued_entries(const void *first, const void *second) {
    const AssignmentEntry *a = ((const QueuedEntry *)first)->entry;
    const AssignmentEntry *b = ((const QueuedEntry *)second)->entry;

    int order = strcmp(a->profile.id, b->profile.id);
    return order != 0 ? order : CMP(a, b);
}

/* Writes the changes in the file's own order, so that each of its pages is fetched once. */
static void write_entries(Database *db, Arena *arena, const AssignmentEntries *changes) {
    LIST(QueuedEntry) sorted = {0};
    LIST_RESERVE(arena, &sorted, changes->count);
    FOREACH (entry, changes)
        LIST_PUSH(arena, &sorted, (QueuedEntry){entry});
    LIST_SORT(&sorted, compare_queued_entries);

    const AssignmentEntry *previous = NULL;
    FOREACH (queued, &sorted) {
        write_entry(db, queued->entry, previous);
        previous = queued->entry;
    }
}

static void write_papers(Database *db, Arena *arena, const AssignmentsData *changes) {
    FOREACH (paper, &changes->papers) {
        FOREACH (profile, &paper->profiles)
            write_profile_row(db, profile);
        papers_sql_write(db, arena, paper);
    }

    FOREACH (loading, &changes->loadings)
        papers_sql_write_loading(db, loading);
}

static void migrate(Database *db, Arena *arena, size_t current_format) {
    for (size_t format = current_format; format < ELEMENTSOF(migrations); format++) {
        sql_script(db, migrations[format]);
        sql_script(db, arena_printf(arena, "PRAGMA user_version = %zu", format + 1));
    }
}

int assignments_db_write(const char *path, const AssignmentsData *changes, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(sql_close) Database db = {0};
    begin_writing(&db, path);

    size_t format = 0;
    if (check_database(&db, path, &format, err) != ASSIGNMENTS_DB_OK)
        return -EIO;

    migrate(&db, &arena, format);
    write_entries(&db, &arena, &changes->entries);
    write_papers(&db, &arena, changes);
    sql_script(&db, "DELETE FROM profile WHERE id NOT IN (SELECT profile FROM assignment) "
                    "AND id NOT IN (SELECT profile FROM paper_profile)");
    if (arena.failed)
        return error_memory(err);

    sql_script(&db, "COMMIT");
    if (check_connection(&db, path, err) != ASSIGNMENTS_DB_OK)
        return -EIO;
    return 0;
}
