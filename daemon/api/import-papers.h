/* Imports those rows of a table that are papers. */
#pragma once

#include "daemon/api/paper-edit.h"
#include "daemon/store/table-papers.h"

/* The rows must name their profiles by ID. With merge, empty cells change nothing. */
int import_papers(PaperEdit *edit, const AssignmentTable *table, bool merge, Error *err);
