/* Reads and writes CSV as spreadsheets do, so that a cell survives being opened and saved in one. */
#pragma once

#include "base/buffer.h"

typedef struct CsvReader {
    const char *rest; /* the text not yet read, whose lines end in '\n' */
    char separator;
    uint32_t row; /* the number of the row last read, as a spreadsheet shows it */
} CsvReader;

/* Returns 1 with a row's trimmed cells, or 0 at the end. Undoes what csv_add_cell() does to a text. */
int csv_read_row(CsvReader *reader, Arena *arena, Strings *ret, Error *err);

/* Returns whether a spreadsheet would take the text for a formula, a number, a date or a truth value, and so
 * would change it on saving. */
bool csv_needs_apostrophe(const char *text);
/* Appends a cell and a comma, or the end of the line if it is the last in its row. A text that a spreadsheet
 * would change gets an apostrophe in front. */
void csv_add_cell(Buffer *out, const char *text, bool last);
