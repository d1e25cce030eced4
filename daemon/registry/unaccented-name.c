#include "daemon/registry/unaccented-name.h"

#include "base/span.h"
#include "base/text.h"

#define ASCII_LAST 0x7f
#define LATIN1_LETTERS_FIRST 0xc0
#define LATIN1_LETTERS_LAST 0xff
#define SHARP_S 0xdf
#define COMBINING_ACCENTS_FIRST 0x300
#define COMBINING_ACCENTS_LAST 0x36f
#define PUNCTUATION_FIRST 0x2000
#define TRADE_MARK_SIGN 0x2122

static const char latin1_without_accents[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty";

/* Returns the bytes that take the place of a character, which are never more than its own. */
static Span replacement_for(uint32_t character, Span own_bytes) {
    if (character <= ASCII_LAST)
        return own_bytes;

    if (character == SHARP_S)
        return span_of_text("ss");
    if (character >= LATIN1_LETTERS_FIRST && character <= LATIN1_LETTERS_LAST)
        return (Span){(const uint8_t *)&latin1_without_accents[character - LATIN1_LETTERS_FIRST], 1};
    if (character >= COMBINING_ACCENTS_FIRST && character <= COMBINING_ACCENTS_LAST)
        return span_of_text("");

    bool is_symbol =
        character < LATIN1_LETTERS_FIRST || (character >= PUNCTUATION_FIRST && character <= TRADE_MARK_SIGN);
    if (is_symbol || character == UTF8_INVALID)
        return span_of_text(" ");

    return own_bytes;
}

void remove_accents(const char *name, UnaccentedName *unaccented) {
    const char *rest = name;
    size_t length = 0;

    while (*rest && rest - name <= NAME_SAFE_LENGTH) {
        const char *start = rest;
        uint32_t character = utf8_next(&rest);
        Span replacement = replacement_for(character, (Span){(const uint8_t *)start, (size_t)(rest - start)});

        for (size_t i = 0; i < replacement.size; i++) {
            char byte = (char)replacement.data[i];
            unaccented->origins[length] = (uint16_t)(start - name);
            unaccented->text[length] = byte;
            unaccented->lower[length] = to_lower(byte);
            length++;
        }
    }

    unaccented->origins[length] = (uint16_t)(rest - name);
    unaccented->text[length] = '\0';
    unaccented->lower[length] = '\0';
    unaccented->length = length;
}
