#include "base/paper-keyword.h"

#include "base/hash.h"
#include "base/text.h"

#define KEYWORD_MAX 40
/* The rest of a keyword is for a hash. */
#define KEYWORD_TEXT_MAX 32
#define KEYWORD_HASH_MASK 0xffffff
/* The menu has the first three as choices of its own, and CUPS makes a truth value of the last two. */
#define RESERVED_KEYWORDS "auto none custom true false"

#define ASCII_LAST 0x7f
#define LATIN_1_FIRST_LETTER 0xc0
#define LATIN_1_LAST 0xff

char unaccented_letter(uint32_t character) {
    static const char letters[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo-ouuuuyty";

    if (character <= ASCII_LAST)
        return (char)character;
    if (character >= LATIN_1_FIRST_LETTER && character <= LATIN_1_LAST)
        return letters[character - LATIN_1_FIRST_LETTER];
    return ' ';
}

const char *paper_keyword(Arena *arena, const char *label) {
    char keyword[KEYWORD_TEXT_MAX + 1] = "";
    size_t length = 0;
    bool loses_meaning = false;

    for (const char *rest = label; *rest;) {
        uint32_t character = utf8_next(&rest);
        char letter = unaccented_letter(character);
        loses_meaning |= character > LATIN_1_LAST || letter == '+';

        if (!is_digit(letter) && !is_lower(to_lower(letter)))
            continue;
        if (length < KEYWORD_TEXT_MAX)
            keyword[length++] = letter;
        else
            loses_meaning = true;
    }

    if (!loses_meaning && length > 0 && !text_in_list(keyword, RESERVED_KEYWORDS))
        return arena_strdup(arena, keyword);

    /* A hash of the whole label keeps apart those papers that the letters alone would not. */
    Hash hash = hash_text(HASH_SEED, text_fold(arena, label));
    return arena_printf(arena, "%s_%06x", length > 0 ? keyword : "Paper", (unsigned)(hash & KEYWORD_HASH_MASK));
}

const char *paper_keyword_claim(Arena *arena, Map *taken, const char *prefix, const char *label) {
    const char *keyword = paper_keyword(arena, label);

    for (unsigned number = 2; !arena->failed; number++) {
        if (map_add(arena, taken, text_fold(arena, arena_printf(arena, "%s%s", prefix, keyword)), 0))
            break;
        keyword = paper_keyword(arena, arena_printf(arena, "%s %u", label, number));
    }
    return keyword;
}

bool paper_keyword_is_valid(const char *keyword) {
    for (const char *next = keyword; *next; next++)
        if (!is_digit(*next) && !is_ascii_letter(*next) && *next != '_')
            return false;

    return *keyword && strlen(keyword) <= KEYWORD_MAX && !text_in_list(keyword, RESERVED_KEYWORDS);
}
