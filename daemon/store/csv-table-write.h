/* Writes the CSV table of assignments, so that csv-table.h reads the same values back. */
#pragma once

#include "daemon/store/csv-table.h"

/* Returns the columns of an export: the ranked names, then the other assigned ones, then "prefer". */
Strings assignment_table_columns(const Registry *registry, Arena *arena, const Strings *assigned_names);

/* Of the table, these two use only the columns. */

void assignment_table_write_header(const Registry *registry, Arena *arena, const AssignmentTable *table,
                                   Buffer *out);

/* other holds the facts that are not the row's own assignments; they are shown and never imported. */
void assignment_table_write_row(const Registry *registry, Arena *arena, const AssignmentTable *table,
                                const AssignmentRow *row, const Facts *other, Buffer *out);
