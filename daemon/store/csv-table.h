/* Reads and writes the CSV table of assignments, which export writes, and which import and drop-in files hold.
 * It has a row for each profile and a column for each name. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/id.h"

typedef struct AssignmentRow {
    uint32_t number; /* the row's number in a spreadsheet */
    IccId id;
    const char *reference;          /* without an ID: a path, a file name or a description */
    const char *file, *description; /* for telling people which profile it is */
    const char *colour_sum;
    Statements statements;
    Strings not_inherited; /* names that a tagged profile does not take over from its former IDs */
} AssignmentRow;

typedef struct AssignmentTable {
    Strings names; /* the names of the columns that hold facts */
    LIST(AssignmentRow) rows;
} AssignmentTable;

/* With force, names and values that the registry does not allow are accepted. An error names its row. */
int assignment_table_parse(const Registry *registry, Arena *arena, const char *text, bool force,
                           AssignmentTable *ret, Error *err);

/* Returns the columns of an export: the ranked names, then the other assigned ones, then "prefer". */
Strings assignment_table_columns(const Registry *registry, Arena *arena, const Strings *assigned_names);
void assignment_table_write_header(const Registry *registry, Arena *arena, const Strings *names, Buffer *out);

/* other holds the facts that are not the row's own assignments; they are shown and never imported. */
void assignment_table_write_row(const Registry *registry, Arena *arena, const Strings *names,
                                const AssignmentRow *row, const Facts *other, Buffer *out);
