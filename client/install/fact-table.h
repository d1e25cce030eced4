/* A fact table is a copy of some of the service's own assignments, with a row for each profile and a column for
 * each fact's name. It is read, changed in memory, and written back all at once. Papers are left alone. */
#pragma once

#include "base/map.h"
#include "client/common/service.h"

/* The value "" states that the profile has no such fact, whatever other sources say. */
typedef struct FactCell {
    Strings before;     /* the values that were read */
    Strings values;     /* the values to write */
    bool not_inherited; /* the cell had no value, but the mark "(not inherited)" */
} FactCell;

typedef struct FactTable {
    Arena *arena;
    Strings ids;   /* the profile of each row */
    Strings names; /* the full name of each column */
    Map row_by_id;
    FactCell *cells; /* NULL until the table has been read */
} FactTable;

/* Makes sure that the table has this row and this column. All of them must be added before it is read. */
void fact_table_include(FactTable *table, const char *id, const char *name);
int fact_table_read(FactTable *table, const ServiceProxy *service, Error *err);
/* Returns NULL if the table has no such cell. */
FactCell *fact_table_cell(const FactTable *table, const char *id, const char *name);
void fact_cell_remove_value(Arena *arena, FactCell *cell, const char *value);

/* Writes all cells or none. Does not call the service if nothing has changed. */
int fact_table_write(const FactTable *table, const ServiceProxy *service, Error *err);
/* Takes a write back, by writing what the cells held when they were read. */
int fact_table_revert(FactTable *table, const ServiceProxy *service, Error *err);
