/* Reads and writes the index's table of terms. Changes are collected in memory, so that a row is written once
 * for many files, and the rows are written in the table's own order. Reading sees the changes at once. */
#pragma once

#include "daemon/store/file-set.h"
#include "daemon/store/sql.h"

typedef struct TermChanges TermChanges;

typedef struct TermTable {
    Database *database;
    TermChanges *unwritten; /* NULL if there are none */
} TermTable;

/* Adds the file to the term's set if present is true, and otherwise removes it. */
void term_table_put(TermTable *table, Hash term, FileNumber number, bool present);

/* Writes the collected changes. Call this before each commit, and before the database is closed. */
void term_table_flush(TermTable *table);

FileSet term_table_read(TermTable *table, Arena *arena, Hash term);
