/* Finds the papers in a table. A row is a paper of its own if it has a paper ID, or if its profile has rows for
 * several papers. Any other row has facts of its profile, from which papers may be derived. */
#pragma once

#include "daemon/store/csv-table.h"
#include "daemon/store/paper-record.h"

typedef struct TablePaper {
    PaperRecord record;       /* its name is NULL if the row has none */
    const AssignmentRow *row; /* the first of its rows */
    bool has_own_keyword;     /* the keyword is from the row's paper ID, and not made up from the name */
} TablePaper;

typedef LIST(TablePaper) TablePapers;

/* Marks the rows that are papers. What a profile's rows say of the profile itself is gathered in one of them.
 */
int table_papers_mark_rows(const Registry *registry, Arena *arena, AssignmentTable *table, Error *err);

/* Gives a paper for each queue and name of each marked row. The rows for a paper's profiles become one paper.
 */
int table_papers_collect(const Registry *registry, Arena *arena, const AssignmentTable *table, TablePapers *ret,
                         Error *err);

/* Returns whether the row's cell under this name is for its profile. */
bool table_cell_is_for_profile(const Registry *registry, Arena *arena, const AssignmentRow *row,
                               const char *name);
