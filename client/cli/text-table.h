/* Tables for people: as wide as the terminal at most, and whole in a pipe. */
#pragma once

#include "base/arena.h"

typedef struct TextTable {
    Arena arena;
    size_t columns, indent;
    bool headed; /* the first row names the columns, and a terminal is spared those that are empty */
    Strings cells;
} TextTable;

/* The first row sets the number of columns. A NULL cell is shown as "-". */
void table_add(TextTable *table, const char *const cells[], size_t count);
#define TABLE_ROW(table, ...)                                                                                  \
    table_add(table, (const char *const[]){__VA_ARGS__}, ELEMENTSOF(((const char *const[]){__VA_ARGS__})))
/* Prints the rows aligned, and empties the table. */
void table_flush(TextTable *table, FILE *stream);
void table_done(TextTable *table);
/* One line, which a terminal gets broken between words. */
void print_wrapped(FILE *stream, const char *text);
