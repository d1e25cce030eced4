/* Reads and writes single characters of UTF-8. */
#pragma once

#include "base/macro.h"

#define UTF8_INVALID UINT32_MAX
#define UTF8_REPLACEMENT "\xef\xbf\xbd"
#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"
#define UNICODE_BYTE_ORDER_MARK 0xfeff

static inline bool is_ascii(uint32_t character) {
    return character < 0x80;
}

/* Returns whether the byte can only be the second or a later one of a character. */
static inline bool utf8_is_continuation(uint8_t byte) {
    return (byte & 0xc0) == 0x80;
}

/* Reads one character and advances past it. For a bad byte, and for the non-characters that sd-bus refuses, it
 * returns UTF8_INVALID and advances by one byte. */
uint32_t utf8_next(const char **text);
/* Writes one character without a terminator, and returns the number of its bytes. */
size_t utf8_put(uint32_t character, char out[static 4]);
bool utf8_is_valid(const char *text);

/* Returns whether this is a control character, or one that changes the direction of text. */
bool is_control(uint32_t character);
