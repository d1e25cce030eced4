/* Judges whether a text that is not valid UTF-8 may be read as Windows-1252. Lines are numbered from 1. */
#pragma once

#include "base/span.h"

/* Returns the line of the first bad byte in a text that is otherwise UTF-8, or 0 if the text reads better as
 * Windows-1252. */
uint32_t find_damaged_utf8_line(const char *text);
/* Returns the first line that looks like another code page than Windows-1252, or 0 if the text as a whole looks
 * Western European. */
uint32_t find_non_western_line(Span text);
