/* A paper table is a copy of some of the service's paper records. It is read, changed in memory, and written
 * back all at once. */
#pragma once

#include "client/common/paper-service.h"

/* A state has a pair for the paper's name, for each of its profiles and for each value of its settings, under
 * the names that the service reports. Without a name or a profile, there is no such paper. */
typedef struct PaperRow {
    const char *id;
    Pairs before; /* the state that was read */
    Pairs state;  /* the state to write */
} PaperRow;

typedef struct PaperTable {
    Arena *arena;
    LIST(PaperRow) rows;
} PaperTable;

/* Reads a row for each of the IDs. The papers are all that the service has now. */
int paper_table_read(PaperTable *table, const ServiceProxy *service, const PaperInfos *papers,
                     const Strings *ids, Error *err);
/* Returns NULL if the table has no such row. */
PaperRow *paper_table_row(const PaperTable *table, const char *id);

/* Returns whether the state had the pair. */
bool paper_state_remove(Arena *arena, Pairs *state, Pair pair);

/* Writes all rows or none. Does not call the service if nothing has changed. */
int paper_table_write(const PaperTable *table, const ServiceProxy *service, Error *err);
/* Takes a write back, by writing the states that were read. */
int paper_table_revert(PaperTable *table, const ServiceProxy *service, Error *err);
