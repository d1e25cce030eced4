/* Reads and writes single characters of UTF-8. */
#pragma once

#include "base/macro.h"

#define UTF8_INVALID UINT32_MAX
#define UTF8_REPLACEMENT "\xef\xbf\xbd"

/* Reads one character and advances. Gives UTF8_INVALID for one bad byte, and for the non-characters that
 * sd-bus refuses. */
uint32_t utf8_next(const char **text);
size_t utf8_put(uint32_t character, char out[static 4]);
bool utf8_is_valid(const char *text);
/* Control characters, and those that change the direction of text. */
bool is_control(uint32_t c);
