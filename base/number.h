/* Decimal numbers, independent of the process's locale. */
#pragma once

#include "base/arena.h"

/* Reads a number in the syntax of ICC dictionaries: blanks, a sign, digits with at most one point, and an
 * exponent of one or two digits. Returns what follows it, or NULL. */
const char *number_read(const char *text, double *ret);
/* The whole text is one number. */
bool number_parse(const char *text, double *ret);
/* How many numbers, joined by single commas, the text consists of; 0 if it is anything else. */
size_t number_count_list(const char *text);
const char *number_format(Arena *arena, double number);
