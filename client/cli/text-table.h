/* Lays out tables for people. On a terminal, cells are wrapped to fit its width; in a pipe, they stay whole. */
#pragma once

#include "base/arena.h"

typedef struct TextTable {
    Arena arena; /* holds the cells; callers may format a cell's text in it too */
    size_t columns;
    size_t indent;
    bool headed;   /* the first row names the columns, and a terminal is spared those that are empty */
    Strings cells; /* row by row */
} TextTable;

/* Adds a row. The first row sets the number of columns. A NULL cell is shown as "-". */
void table_add(TextTable *table, const char *const cells[], size_t count);
#define TABLE_ROW(table, ...)                                                                                  \
    table_add(table, (const char *const[]){__VA_ARGS__}, ELEMENTSOF(((const char *const[]){__VA_ARGS__})))

/* Prints the rows aligned, and then empties the table and its arena. */
void table_flush(TextTable *table, FILE *stream);
void table_done(TextTable *table);

/* Prints one line, which on a terminal is broken between words. */
void print_wrapped(FILE *stream, const char *text);
