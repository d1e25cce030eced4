/* Some of the service's own assignments, to be changed all at once. */
#pragma once

#include "base/map.h"
#include "client/common/service.h"

typedef struct FactCell {
    Strings before, values; /* "" states nothing */
    bool not_inherited;
} FactCell;

typedef struct FactTable {
    Arena *arena;
    Strings ids, names; /* the names are full ones */
    Map rows;
    FactCell *cells;
} FactTable;

/* First all that are wanted, then the reading. */
void fact_table_want(FactTable *table, const char *id, const char *name);
int fact_table_read(FactTable *table, const ServiceProxy *service, Error *err);
FactCell *fact_table_cell(const FactTable *table, const char *id, const char *name);
/* All or nothing. Does not call the service if nothing has changed. */
int fact_table_write(const FactTable *table, const ServiceProxy *service, Error *err);
/* Writes what the cells held when they were read. */
int fact_table_revert(FactTable *table, const ServiceProxy *service, Error *err);

Strings strings_without(Arena *arena, const Strings *strings, const char *text);
