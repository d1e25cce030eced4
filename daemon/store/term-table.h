/* The index's table of terms. Changes are collected, so that a row is written once for many files, and the rows
 * in their own order. Reading sees them at once. */
#pragma once

#include "daemon/store/file-set.h"
#include "daemon/store/sql.h"

typedef struct TermChanges TermChanges;

typedef struct TermTable {
    Database *database;
    TermChanges *unwritten; /* NULL if there are none */
} TermTable;

void term_table_put(TermTable *table, Hash term, FileNumber number, bool present);
/* Before each commit, and before the database is closed. */
void term_table_flush(TermTable *table);
FileSet term_table_read(TermTable *table, Arena *arena, Hash term);
