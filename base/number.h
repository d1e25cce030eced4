/* Reads and writes decimal numbers, independently of the process's locale. */
#pragma once

#include "base/arena.h"

/* Reads a number in the syntax of ICC dictionaries: blanks, a sign, digits with at most one point, and an
 * exponent of one or two digits. Returns what follows it, or NULL. */
const char *number_read(const char *text, double *ret);
/* Reads a text that is one number and nothing else. */
bool number_parse(const char *text, double *ret);
/* Counts the numbers in a text of numbers joined by single commas. Returns 0 for any other text. */
size_t number_count_list(const char *text);
/* Formats a number with a point, and with at most twelve significant digits. */
const char *number_format(Arena *arena, double number);
