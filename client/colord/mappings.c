#include "client/colord/mappings.h"

#include <sqlite3.h>

#include "base/text.h"

static int read_table(sqlite3 *db, const char *table, Arena *arena, Mappings *mappings) {
    sqlite3_stmt *rows = NULL;
    const char *query = arena_printf(
        arena,
        "SELECT device, profile, timestamp = 0, "
        "(SELECT count(*) > 1 AND max(timestamp) = m.timestamp FROM %s WHERE device = m.device AND timestamp > "
        "0) "
        "FROM %s m WHERE device IS NOT NULL AND profile IS NOT NULL ORDER BY device, timestamp DESC",
        table, table);
    int status = sqlite3_prepare_v2(db, query, -1, &rows, NULL);
    while (status == SQLITE_OK && sqlite3_step(rows) == SQLITE_ROW)
        LIST_PUSH(arena, mappings,
                  (Mapping){arena_strdup(arena, text_or((const char *)sqlite3_column_text(rows, 0), "")),
                            arena_strdup(arena, text_or((const char *)sqlite3_column_text(rows, 1), "")),
                            sqlite3_column_int(rows, 2), sqlite3_column_int(rows, 3)});
    return status == SQLITE_OK ? sqlite3_finalize(rows) : status;
}

int mappings_read(Arena *arena, const char *path, Mappings *ret, Error *err) {
    sqlite3 *db = NULL;
    *ret = (Mappings){0};
    if (access(path, R_OK) < 0)
        return error_errno(err, "read", path);
    int status = sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY, NULL);
    if (status == SQLITE_OK) {
        sqlite3_busy_timeout(db, 2000);
        status = read_table(db, "mappings_v2", arena, ret);
        /* colord empties the older table when it moves its rows over. */
        if (ret->count == 0 && read_table(db, "mappings", arena, ret) == SQLITE_OK)
            status = SQLITE_OK;
    }
    int r = status == SQLITE_OK
                ? arena_check(arena, err)
                : error_set(err, -EBADMSG, "%s is not colord's mapping database: %s", path, sqlite3_errmsg(db));
    sqlite3_close(db);
    return r;
}
