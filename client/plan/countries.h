/* The country codes of ISO 3166-1. */
#pragma once

#include <stdbool.h>

/* Returns whether the standard has the code or leaves it to its users. A code has two or three letters in any
 * case, or three digits. */
bool is_country_code(const char *code);
