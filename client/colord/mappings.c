#include "client/colord/mappings.h"

#include <sqlite3.h>

#include "base/text.h"

#define BUSY_TIMEOUT_MS 2000

/* The columns of the query in read_table(). */
enum {
    COLUMN_DEVICE,
    COLUMN_PROFILE,
    COLUMN_REMOVED,
    COLUMN_IS_DEFAULT,
};

static const char *copy_column(Arena *arena, sqlite3_stmt *row, int column) {
    return arena_strdup(arena, text_or((const char *)sqlite3_column_text(row, column), ""));
}

/* Appends the table's rows, and returns SQLite's status. */
static int read_table(sqlite3 *db, const char *table, Arena *arena, Mappings *mappings) {
    /* colord records a removal as a row with the timestamp 0. */
    const char *query = arena_printf(arena,
                                     "SELECT device, profile, timestamp = 0, "
                                     "(SELECT count(*) > 1 AND max(timestamp) = m.timestamp "
                                     "FROM %s WHERE device = m.device AND timestamp > 0) "
                                     "FROM %s m WHERE device IS NOT NULL AND profile IS NOT NULL "
                                     "ORDER BY device, timestamp DESC",
                                     table, table);

    sqlite3_stmt *row = NULL;
    int status = sqlite3_prepare_v2(db, query, -1, &row, NULL);
    if (status != SQLITE_OK)
        return status;

    while (sqlite3_step(row) == SQLITE_ROW) {
        Mapping mapping = {
            .device = copy_column(arena, row, COLUMN_DEVICE),
            .profile = copy_column(arena, row, COLUMN_PROFILE),
            .removed = sqlite3_column_int(row, COLUMN_REMOVED),
            .is_default = sqlite3_column_int(row, COLUMN_IS_DEFAULT),
        };
        LIST_PUSH(arena, mappings, mapping);
    }
    return sqlite3_finalize(row);
}

/* Returns SQLite's status. */
static int read_current_or_older_table(sqlite3 *db, Arena *arena, Mappings *mappings) {
    int status = read_table(db, "mappings_v2", arena, mappings);

    /* colord empties the older table when it moves its rows over. */
    if (mappings->count == 0 && read_table(db, "mappings", arena, mappings) == SQLITE_OK)
        return SQLITE_OK;
    return status;
}

static void database_closep(sqlite3 **db) {
    sqlite3_close(*db);
}

int mappings_read(Arena *arena, const char *path, Mappings *ret, Error *err) {
    *ret = (Mappings){0};
    if (access(path, R_OK) < 0)
        return error_errno(err, "read", path);

    _cleanup_(database_closep) sqlite3 *db = NULL;
    int status = sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY, NULL);
    if (status == SQLITE_OK) {
        sqlite3_busy_timeout(db, BUSY_TIMEOUT_MS);
        status = read_current_or_older_table(db, arena, ret);
    }
    if (status != SQLITE_OK)
        return error_set(err, -EBADMSG, "%s is not colord's mapping database: %s", path, sqlite3_errmsg(db));

    return arena_check(arena, err);
}
