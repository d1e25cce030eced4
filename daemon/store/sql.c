#include "daemon/store/sql.h"

/* Returns whether SQLite's status means success. The first one that does not becomes the database's error. */
static bool check_status(Database *database, int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return true;

    if (database->status == SQLITE_OK) {
        database->status = status;
        const char *message = database->handle ? sqlite3_errmsg(database->handle) : sqlite3_errstr(status);
        error_format(&database->error, "%s", message);
    }
    return false;
}

void sql_open(Database *database, const char *path, int flags) {
    static bool configured;

    /* No connection is shared between threads, and counting memory takes a lock for every allocation. */
    if (!configured) {
        sqlite3_config(SQLITE_CONFIG_MULTITHREAD);
        sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
        configured = true;
    }

    *database = (Database){0};
    int status = sqlite3_open_v2(path, &database->handle, flags | SQLITE_OPEN_NOMUTEX, NULL);
    check_status(database, status);
}

void sql_close(Database *database) {
    for (size_t i = 0; i < SQL_STATEMENTS_MAX; i++)
        sqlite3_finalize(database->cache[i].statement);
    sqlite3_close(database->handle);
    *database = (Database){0};
}

int sql_check(const Database *database, Error *err) {
    if (database->status == SQLITE_OK)
        return 0;

    int code = database->status == SQLITE_NOMEM ? -ENOMEM : -EIO;
    return error_set(err, code, "%s", database->error.message);
}

bool sql_is_damaged(const Database *database) {
    /* A plain error means that the tables are not ours. */
    return database->status == SQLITE_CORRUPT || database->status == SQLITE_NOTADB ||
           database->status == SQLITE_ERROR || database->status == SQLITE_CONSTRAINT;
}

void sql_adopt_failure(Database *database, bool out_of_memory) {
    if (!out_of_memory || database->status != SQLITE_OK)
        return;

    database->status = SQLITE_NOMEM;
    error_memory(&database->error);
}

void sql_script(Database *database, const char *script) {
    if (database->status == SQLITE_OK)
        check_status(database, sqlite3_exec(database->handle, script, NULL, NULL, NULL));
}

/* Returns the cached statement for this text, which is prepared on its first use, or NULL on failure. */
static sqlite3_stmt *find_or_prepare(Database *database, const char *text) {
    for (size_t i = 0; i < SQL_STATEMENTS_MAX; i++) {
        CachedStatement *cached = &database->cache[i];
        if (cached->text == text)
            return cached->statement;
        if (cached->text)
            continue;

        int status =
            sqlite3_prepare_v3(database->handle, text, -1, SQLITE_PREPARE_PERSISTENT, &cached->statement, NULL);
        if (!check_status(database, status))
            return NULL;

        cached->text = text;
        return cached->statement;
    }

    /* The program has more statements than the cache has slots. */
    check_status(database, SQLITE_INTERNAL);
    return NULL;
}

static int bind_parameter(sqlite3_stmt *statement, int position, const SqlParameter *parameter) {
    const Span *bytes = &parameter->bytes;

    switch (parameter->type) {
    case PARAMETER_INTEGER:
        return sqlite3_bind_int64(statement, position, parameter->integer);
    case PARAMETER_TEXT:
        return sqlite3_bind_text(statement, position, (const char *)bytes->data, (int)bytes->size,
                                 SQLITE_STATIC);
    case PARAMETER_BLOB:
        return sqlite3_bind_blob(statement, position, bytes->data, (int)bytes->size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, position);
    }
}

SqlRows sql_query(Database *database, const char *text, const SqlParameter *parameters, size_t count) {
    SqlRows rows = {.database = database};
    if (database->status == SQLITE_OK)
        rows.statement = find_or_prepare(database, text);
    if (!rows.statement)
        return rows;

    for (size_t i = 0; i < count; i++)
        check_status(database, bind_parameter(rows.statement, (int)i + 1, &parameters[i]));
    return rows;
}

int64_t sql_run(SqlRows rows) {
    int64_t first = rows_next(&rows) ? rows_int(&rows, 0) : 0;
    rows_done(&rows);
    return first;
}

int64_t sql_number(Database *database, const char *text) {
    return sql_run(sql_query(database, text, NULL, 0));
}

bool rows_next(SqlRows *rows) {
    if (!rows->statement || rows->database->status != SQLITE_OK)
        return false;

    int status = sqlite3_step(rows->statement);
    return check_status(rows->database, status) && status == SQLITE_ROW;
}

void rows_done(SqlRows *rows) {
    sqlite3_reset(rows->statement);
    rows->statement = NULL;
}

int64_t rows_int(const SqlRows *rows, int column) {
    return sqlite3_column_int64(rows->statement, column);
}

const char *rows_text(const SqlRows *rows, int column) {
    return (const char *)sqlite3_column_text(rows->statement, column);
}

Span rows_blob(const SqlRows *rows, int column) {
    const uint8_t *data = sqlite3_column_blob(rows->statement, column);
    if (!data)
        return (Span){0};

    return (Span){data, (size_t)sqlite3_column_bytes(rows->statement, column)};
}
