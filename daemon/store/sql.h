/* Wraps SQLite with cached statements and a sticky error. After a failure every query is empty, and the caller
 * asks sql_check() once at the end. */
#pragma once

#include <sqlite3.h>

#include "base/hash.h"
#include "icc/id.h"

#define SQL_STATEMENTS_MAX 64

typedef struct CachedStatement {
    const char *text; /* NULL in a free slot */
    sqlite3_stmt *statement;
} CachedStatement;

typedef struct Database {
    sqlite3 *handle;
    CachedStatement cache[SQL_STATEMENTS_MAX];
    int status; /* the first SQLite error code */
    Error error;
} Database;

typedef enum SqlParameterType {
    PARAMETER_NULL,
    PARAMETER_INTEGER,
    PARAMETER_TEXT,
    PARAMETER_BLOB,
} SqlParameterType;

typedef struct SqlParameter {
    SqlParameterType type;
    int64_t integer;
    Span bytes; /* borrowed until the query is done */
} SqlParameter;

typedef struct SqlRows {
    Database *database;
    sqlite3_stmt *statement;
} SqlRows;

static inline SqlParameter sql_null(void) {
    return (SqlParameter){.type = PARAMETER_NULL};
}

static inline SqlParameter sql_int(int64_t integer) {
    return (SqlParameter){.type = PARAMETER_INTEGER, .integer = integer};
}

static inline SqlParameter sql_hash(Hash hash) {
    return sql_int((int64_t)hash);
}

/* An empty blob is stored as NULL. */
static inline SqlParameter sql_blob(Span bytes) {
    return (SqlParameter){.type = bytes.size > 0 ? PARAMETER_BLOB : PARAMETER_NULL, .bytes = bytes};
}

static inline SqlParameter sql_text(const char *text) {
    if (!text)
        return sql_null();
    return (SqlParameter){.type = PARAMETER_TEXT, .bytes = span_of_text(text)};
}

static inline SqlParameter sql_id(const IccId *id) {
    if (!icc_id_is_set(*id))
        return sql_null();
    return sql_blob((Span){id->bytes, sizeof *id});
}

static inline SqlParameter sql_ids(const IccIds *ids) {
    return sql_blob((Span){(const uint8_t *)ids->items, ids->count * sizeof(IccId)});
}

void sql_open(Database *database, const char *path, int flags);
void sql_close(Database *database);
int sql_check(const Database *database, Error *err);
bool sql_is_damaged(const Database *database);

/* Makes a lack of memory the database's error, so that half a result is never committed or matched. */
void sql_adopt_failure(Database *database, bool out_of_memory);

/* Runs statements that have no parameters, without caching them. */
void sql_script(Database *database, const char *script);

/* The text must be static: its address names the cached statement, which serves one query at a time. */
SqlRows sql_query(Database *database, const char *text, const SqlParameter *parameters, size_t count);
#define SQL_QUERY(database, text, ...)                                                                         \
    sql_query(database, text, (const SqlParameter[]){__VA_ARGS__},                                             \
              ELEMENTSOF(((const SqlParameter[]){__VA_ARGS__})))

/* Runs a query to its first row, and ends it. Returns that row's first column, or 0 if there is no row. */
int64_t sql_run(SqlRows rows);
#define SQL_RUN(database, text, ...) sql_run(SQL_QUERY(database, text, __VA_ARGS__))

/* Does what sql_run() does for a query without parameters. */
int64_t sql_number(Database *database, const char *text);

bool rows_next(SqlRows *rows);
void rows_done(SqlRows *rows);
int64_t rows_int(const SqlRows *rows, int column);

/* The results of these two are valid until the next row is read. */
const char *rows_text(const SqlRows *rows, int column);
Span rows_blob(const SqlRows *rows, int column);
