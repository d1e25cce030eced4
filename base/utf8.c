#include "base/utf8.h"

#define UNICODE_MAX 0x10ffff
#define LEAD_BYTE_MAX 0xf4
#define CONTINUATION_MARK 0x80
#define CONTINUATION_BITS 6
#define CONTINUATION_MASK 0x3fU

/* These tables give the lowest lead byte and the lowest character for each number of continuation bytes. */
static const uint8_t lowest_lead_byte[] = {0, 0xc0, 0xe0, 0xf0};
static const uint32_t lowest_character[] = {0, 0x80, 0x800, 0x10000};

static bool is_valid_character(uint32_t character) {
    bool is_surrogate = character >= 0xd800 && character <= 0xdfff;
    bool is_noncharacter = (character >= 0xfdd0 && character <= 0xfdef) || (character & 0xfffe) == 0xfffe;
    return character <= UNICODE_MAX && !is_surrogate && !is_noncharacter;
}

uint32_t utf8_next(const char **text) {
    const uint8_t *bytes = (const uint8_t *)*text;
    uint8_t lead = bytes[0];
    *text += 1;
    if (is_ascii(lead))
        return lead;
    if (utf8_is_continuation(lead) || lead > LEAD_BYTE_MAX)
        return UTF8_INVALID;

    size_t continuations = ELEMENTSOF(lowest_lead_byte) - 1;
    while (lead < lowest_lead_byte[continuations])
        continuations--;

    uint32_t character = lead & (CONTINUATION_MASK >> continuations);
    for (size_t i = 1; i <= continuations; i++) {
        if (!utf8_is_continuation(bytes[i]))
            return UTF8_INVALID;
        character = character << CONTINUATION_BITS | (bytes[i] & CONTINUATION_MASK);
    }

    bool is_overlong = character < lowest_character[continuations];
    if (is_overlong || !is_valid_character(character))
        return UTF8_INVALID;

    *text += continuations;
    return character;
}

size_t utf8_put(uint32_t character, char out[static 4]) {
    size_t continuations = ELEMENTSOF(lowest_character) - 1;
    while (character < lowest_character[continuations])
        continuations--;

    for (size_t i = continuations; i > 0; i--) {
        out[i] = (char)(CONTINUATION_MARK | (character & CONTINUATION_MASK));
        character >>= CONTINUATION_BITS;
    }

    out[0] = (char)(lowest_lead_byte[continuations] | character);
    return continuations + 1;
}

bool utf8_is_valid(const char *text) {
    while (*text) {
        if (is_ascii((uint8_t)*text))
            text++;
        else if (utf8_next(&text) == UTF8_INVALID)
            return false;
    }
    return true;
}

bool is_control(uint32_t character) {
    if (character <= 0x9f)
        return character < 0x20 || character >= 0x7f;

    bool is_separator_or_override = character >= 0x2028 && character <= 0x202e;
    bool is_isolate = character >= 0x2066 && character <= 0x2069;
    return is_separator_or_override || is_isolate;
}
