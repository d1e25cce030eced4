#include "daemon/store/assignments-db.h"

#include "base/file.h"
#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/store/assignments-db-file.h"
#include "daemon/store/sql.h"

/* A reader tries again later instead of holding up every caller. */
#define READ_WAIT_MS 20
#define WRITE_WAIT_MS 5000

/* Number n takes the file from format n to n + 1. */
static const char *const migrations[] = {
#include "schema/assignments-1.sql.h"
    ,
#include "schema/assignments-2.sql.h"
    ,
};

static int fail(const Database *db, const char *path, Error *err) {
    switch (db->status) {
    case SQLITE_OK:
        return 0;
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return error_set(err, -EAGAIN, "%s is locked by another program", path);
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return error_set(err, -EBADMSG, "%s is damaged: %s", path, db->error.message);
    case SQLITE_READONLY:
        return error_set(err, -EROFS,
                         "%s cannot be written; it and its folder must belong to the service's user", path);
    default:
        return error_set(err, -EIO, "%s: %s", path, db->error.message);
    }
}

static bool passes_check(Database *db) {
    _cleanup_(rows_done) SqlRows rows = sql_query(db, "PRAGMA quick_check", NULL, 0);
    return rows_next(&rows) && streq(rows_text(&rows, 0), "ok");
}

/* Starts a transaction and returns the file's format. */
static int begin(Database *db, const char *path, bool writing, Error *err) {
    /* Writable even for reading, where that is allowed, so that a write which was cut off can be rolled back.
     */
    sql_open(db, path, SQLITE_OPEN_READWRITE | (writing ? SQLITE_OPEN_CREATE : 0));
    if (db->handle)
        sqlite3_busy_timeout(db->handle, writing ? WRITE_WAIT_MS : READ_WAIT_MS);
    sql_script(db, writing ? "PRAGMA synchronous = EXTRA; BEGIN IMMEDIATE" : "BEGIN");
    int64_t format = sql_number(db, "PRAGMA user_version");
    if (format > (int64_t)ELEMENTSOF(migrations))
        return error_set(err, -EPROTONOSUPPORT,
                         "%s is in format %jd, from a newer iccmatch, and is left untouched; upgrade to use it",
                         path, (intmax_t)format);
    bool foreign = format < 0 || (format == 0 && sql_number(db, "SELECT count(*) FROM sqlite_schema") > 0);
    bool sound = passes_check(db);
    if (db->status != SQLITE_OK)
        return fail(db, path, err);
    if (foreign)
        return error_set(err, -EMEDIUMTYPE, "%s is another program's database; move it away", path);
    return sound ? (int)format : error_set(err, -EBADMSG, "%s is damaged", path);
}

static AssignmentEntry entry_of_row(Arena *arena, const SqlRows *rows, int format,
                                    const AssignmentEntry *same_profile) {
    AssignmentEntry entry =
        same_profile
            ? *same_profile
            : (AssignmentEntry){.id = arena_strdup(arena, text_or(rows_text(rows, 0), "")),
                                .header_hash = arena_strdup(arena, rows_text(rows, 4)),
                                .file = arena_strdup(arena, rows_text(rows, 5)),
                                .description = arena_strdup(arena, rows_text(rows, 6)),
                                .colour_sum = format >= 2 ? arena_strdup(arena, rows_text(rows, 7)) : NULL};
    entry.name = arena_strdup(arena, text_or(rows_text(rows, 1), ""));
    entry.blocks_former = !rows_text(rows, 2);
    entry.values = (Strings){0};
    LIST_RESERVE(arena, &entry.values, 1);
    return entry;
}

static int read_entries(const char *path, Arena *arena, AssignmentEntries *ret, Error *err) {
    _cleanup_(sql_close) Database db = {0};
    AssignmentEntries entries = {0};
    int format = begin(&db, path, /* writing= */ false, err);
    if (format <= 0)
        return format;

    LIST_RESERVE(arena, &entries,
                 (size_t)sql_number(&db, "SELECT count(*) FROM assignment WHERE position = 0"));
    /* Reading never migrates: the file may be another user's. */
    _cleanup_(rows_done) SqlRows rows =
        sql_query(&db,
                  "SELECT profile, name, value, profile.* FROM assignment LEFT JOIN profile ON id = profile "
                  "ORDER BY profile, name, position",
                  NULL, 0);
    while (rows_next(&rows) && !arena->failed) {
        AssignmentEntry *last = entries.count > 0 ? &entries.items[entries.count - 1] : NULL;
        if (last && !streq(last->id, rows_text(&rows, 0)))
            last = NULL;
        if (!last || !streq(last->name, rows_text(&rows, 1)))
            LIST_PUSH(arena, &entries, entry_of_row(arena, &rows, format, last));
        if (rows_text(&rows, 2) && entries.items && entries.count > 0)
            LIST_PUSH(arena, &entries.items[entries.count - 1].values,
                      arena_strdup(arena, rows_text(&rows, 2)));
    }
    *ret = entries;
    return db.status != SQLITE_OK ? fail(&db, path, err) : arena_check(arena, err);
}

int assignments_db_read(const char *path, Arena *arena, AssignmentEntries *ret, Error *err) {
    AssignmentEntries entries = {0};
    AssignmentsDbFile before, after;
    Error ignored;
    *ret = entries;
    int r = assignments_db_file_inspect(path, &before, err);
    if (r < 0)
        return r;
    r = before.empty ? 0 : read_entries(path, arena, &entries, err);
    if (r == -EAGAIN)
        return r;
    if (assignments_db_file_inspect(path, &after, &ignored) < 0 || after.stamp != before.stamp ||
        (after.still_changing && (after.empty || after.truncated || r == -EBADMSG)))
        return error_set(err, -EAGAIN, "%s is still being written", path);
    if (after.truncated)
        return error_set(err, -ENODATA,
                         "%s is cut short; restore it again, or move it away to go on without it", path);
    if (r >= 0)
        *ret = entries;
    return r;
}

static void write_entry(Database *db, const AssignmentEntry *entry, const AssignmentEntry *previous) {
    watchdog_feed();
    if (!previous || !streq(previous->id, entry->id) || entry->header_hash || entry->file ||
        entry->description || entry->colour_sum)
        SQL_RUN(db,
                "INSERT INTO profile VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE SET "
                "header_hash = coalesce(?2, header_hash), file = coalesce(?3, file), "
                "description = coalesce(?4, description), colour_sum = coalesce(?5, colour_sum)",
                sql_text(entry->id), sql_text(entry->header_hash), sql_text(entry->file),
                sql_text(entry->description), sql_text(entry->colour_sum));
    SQL_RUN(db, "DELETE FROM assignment WHERE profile = ? AND name = ?", sql_text(entry->id),
            sql_text(entry->name));
    for (size_t i = 0; i < MAX(entry->values.count, (size_t)entry->blocks_former); i++)
        SQL_RUN(db, "INSERT INTO assignment VALUES (?, ?, ?, ?)", sql_text(entry->id), sql_text(entry->name),
                sql_int((int64_t)i), sql_text(i < entry->values.count ? entry->values.items[i] : NULL));
}

typedef struct QueuedEntry {
    const AssignmentEntry *entry;
} QueuedEntry;

static int compare_entries(const void *first, const void *second) {
    const AssignmentEntry *a = ((const QueuedEntry *)first)->entry, *b = ((const QueuedEntry *)second)->entry;
    int order = strcmp(a->id, b->id);
    return order != 0 ? order : CMP(a, b);
}

/* In the file's own order, each of its pages is fetched once. */
static void write_entries(Database *db, Arena *arena, const AssignmentEntries *changes) {
    LIST(QueuedEntry) sorted = {0};
    LIST_RESERVE(arena, &sorted, changes->count);
    FOREACH (entry, changes)
        LIST_PUSH(arena, &sorted, (QueuedEntry){entry});
    LIST_SORT(&sorted, compare_entries);
    for (size_t i = 0; i < sorted.count; i++)
        write_entry(db, sorted.items[i].entry, i > 0 ? sorted.items[i - 1].entry : NULL);
}

int assignments_db_write(const char *path, const AssignmentEntries *changes, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    _cleanup_(sql_close) Database db = {0};
    int r = begin(&db, path, /* writing= */ true, err);
    if (r < 0)
        return r;
    for (size_t format = (size_t)r; format < ELEMENTSOF(migrations); format++) {
        sql_script(&db, migrations[format]);
        sql_script(&db, arena_printf(&arena, "PRAGMA user_version = %zu", format + 1));
    }
    write_entries(&db, &arena, changes);
    sql_script(&db, "DELETE FROM profile WHERE id NOT IN (SELECT profile FROM assignment)");
    if (arena.failed)
        return error_memory(err);
    sql_script(&db, "COMMIT");
    return fail(&db, path, err);
}
