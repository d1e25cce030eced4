#include "daemon/store/sql.h"

static bool succeeded(Database *database, int status) {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return true;
    if (database->status == SQLITE_OK) {
        database->status = status;
        error_format(&database->error, "%s",
                     database->handle ? sqlite3_errmsg(database->handle) : sqlite3_errstr(status));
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
    succeeded(database, sqlite3_open_v2(path, &database->handle, flags | SQLITE_OPEN_NOMUTEX, NULL));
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
    return error_set(err, database->status == SQLITE_NOMEM ? -ENOMEM : -EIO, "%s", database->error.message);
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
        succeeded(database, sqlite3_exec(database->handle, script, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(Database *database, const char *text) {
    for (size_t i = 0; i < SQL_STATEMENTS_MAX; i++) {
        if (!database->cache[i].text &&
            succeeded(database, sqlite3_prepare_v3(database->handle, text, -1, SQLITE_PREPARE_PERSISTENT,
                                                   &database->cache[i].statement, NULL)))
            database->cache[i].text = text;
        if (database->cache[i].text == text || database->status != SQLITE_OK)
            return database->cache[i].statement;
    }
    succeeded(database, SQLITE_INTERNAL);
    return NULL;
}

static int bind(sqlite3_stmt *statement, int position, const SqlParameter *p) {
    switch (p->type) {
    case PARAMETER_INTEGER:
        return sqlite3_bind_int64(statement, position, p->integer);
    case PARAMETER_TEXT:
        return sqlite3_bind_text(statement, position, (const char *)p->bytes.data, (int)p->bytes.size,
                                 SQLITE_STATIC);
    case PARAMETER_BLOB:
        return sqlite3_bind_blob(statement, position, p->bytes.data, (int)p->bytes.size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, position);
    }
}

SqlRows sql_query(Database *database, const char *text, const SqlParameter *parameters, size_t count) {
    SqlRows rows = {database, database->status == SQLITE_OK ? prepare(database, text) : NULL};
    for (size_t i = 0; rows.statement && i < count; i++)
        succeeded(database, bind(rows.statement, (int)i + 1, &parameters[i]));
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
    return succeeded(rows->database, status) && status == SQLITE_ROW;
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
    return (Span){data, data ? (size_t)sqlite3_column_bytes(rows->statement, column) : 0};
}
