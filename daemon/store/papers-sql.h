/* Reads and writes the tables of assignments.db that hold papers. assignments-db.h opens the file. */
#pragma once

#include "daemon/store/paper-record.h"
#include "daemon/store/sql.h"

PaperRecords papers_sql_read(Database *db, Arena *arena);
PaperLoadings papers_sql_read_loaded(Database *db, Arena *arena);

/* Replaces or erases the record. The rows of its profiles must have been written. */
void papers_sql_write(Database *db, Arena *arena, const PaperRecord *record);
void papers_sql_write_loading(Database *db, const PaperLoading *loading);
