/* Describes and reads the CSV table of assignments, which import and drop-in files hold. It has a row for each
 * profile or paper, and a column for each name. csv-table-write.h writes it. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/id.h"

/* This cell says that the profile states nothing under the column's name, whatever is inferred. */
#define CELL_NOTHING "(none)"
/* This cell says that a tagged profile does not take the column's values over from its former IDs. */
#define CELL_NOT_INHERITED "(not inherited)"
/* This follows a value that the registry does not allow, and that is meant all the same. */
#define CELL_FORCED " (forced)"
/* Export puts this before a name that the registry may not have, so that import accepts it. */
#define UNREGISTERED_PREFIX "meta:"

typedef struct AssignmentRow {
    uint32_t number; /* the row's number in a spreadsheet */
    IccId id;
    const char *reference;          /* without an ID: a path, a file name or a description */
    const char *file, *description; /* for telling people which profile it is */
    const char *colour_sum;
    const char *paper_id;
    Statements statements;
    Strings not_inherited; /* names that a tagged profile does not take over from its former IDs */

    /* table_papers_mark_rows() sets these. */
    bool is_paper;        /* what belongs to a paper is for a record of its own, and not for the profile */
    bool repeats_profile; /* another row says what is to be known of the profile itself */
} AssignmentRow;

typedef struct AssignmentTable {
    Strings names; /* the names of the columns that hold facts */
    LIST(AssignmentRow) rows;
    bool has_paper_ids; /* it has the column for them */
} AssignmentTable;

/* With force, names and values that the registry does not allow are accepted. An error names its row. */
int assignment_table_parse(const Registry *registry, Arena *arena, const char *text, bool force,
                           AssignmentTable *ret, Error *err);

/* Recognises what a spreadsheet saves in place of a formula that failed, such as #N/A, #REF! or Err:502. */
bool cell_is_formula_error(const char *cell);
