#include "base/utf8.h"

uint32_t utf8_next(const char **text) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return UTF8_INVALID;
    size_t more = 1U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t c = bytes[0] & 0x3fU >> more;
    for (size_t i = 1; i <= more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return UTF8_INVALID;
        c = c << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = c >= 0xd800 && c <= 0xdfff;
    bool noncharacter = (c >= 0xfdd0 && c <= 0xfdef) || (c & 0xfffe) == 0xfffe;
    if (c < smallest[more] || c > 0x10ffff || surrogate || noncharacter)
        return UTF8_INVALID;
    *text += more;
    return c;
}

size_t utf8_put(uint32_t character, char out[static 4]) {
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = 0U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t i = more; i > 0; i--, character >>= 6)
        out[i] = (char)(0x80 | (character & 0x3f));
    out[0] = (char)(lead[more] | character);
    return more + 1;
}

bool utf8_is_valid(const char *text) {
    while (*text) {
        if ((uint8_t)*text < 0x80)
            text++;
        else if (utf8_next(&text) == UTF8_INVALID)
            return false;
    }
    return true;
}

bool is_control(uint32_t c) {
    return c < 0x20 || (c >= 0x7f && c <= 0x9f) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}
