#include "base/text.h"

#include <locale.h>
#include <wctype.h>

/* An escaped byte is written as \xNN. */
#define ESCAPE_LENGTH 4
#define EXCERPT_LENGTH 80
/* Longer words get no suggestion, and are never suggested. */
#define SUGGESTION_LENGTH_MAX 63

#define NO_BREAK_SPACE 0xa0
#define ZERO_WIDTH_SPACE 0x200b
#define NARROW_NO_BREAK_SPACE 0x202f
#define IDEOGRAPHIC_SPACE 0x3000

bool text_has_suffix(const char *text, const char *suffix) {
    size_t length = strlen(text);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcaseeq(text + length - suffix_length, suffix);
}

bool text_in_list(const char *word, const char *list) {
    if (!word)
        return false;

    while (*list) {
        size_t length = strcspn(list, " ");
        if (strncasecmp(word, list, length) == 0 && word[length] == '\0')
            return true;
        list = text_after_separator(list, length);
    }
    return false;
}

int text_to_boolean(const char *text) {
    if (text_in_list(text, "yes y true on 1 x ja wahr oui vrai si sí verdadero"))
        return 1;
    if (text_in_list(text, "no n false off 0 nein falsch non faux falso"))
        return 0;

    return -EINVAL;
}

bool text_to_unsigned(const char *text, uint32_t *ret) {
    if (isempty(text))
        return false;

    uint64_t number = 0;
    for (; *text; text++) {
        if (!is_digit(*text))
            return false;

        number = number * 10 + (uint64_t)(*text - '0');
        if (number > UINT32_MAX)
            return false;
    }

    *ret = (uint32_t)number;
    return true;
}

static const char *escape_bytes(Arena *arena, const char *text, bool controls_too) {
    char *escaped = arena_alloc(arena, ESCAPE_LENGTH * strlen(text) + 1, 1);
    if (!escaped)
        return "";

    char *end = escaped;
    while (*text) {
        const char *start = text;
        uint32_t character = utf8_next(&text);
        bool needs_escape = character == UTF8_INVALID || (controls_too && is_control(character));

        for (const char *byte = start; byte < text; byte++) {
            if (needs_escape)
                end += snprintf(end, ESCAPE_LENGTH + 1, "\\x%02x", (uint8_t)*byte);
            else
                *end++ = *byte;
        }
    }
    return escaped;
}

const char *text_escape_invalid(Arena *arena, const char *text) {
    if (utf8_is_valid(text))
        return text;

    return escape_bytes(arena, text, /* controls_too= */ false);
}

const char *text_printable(Arena *arena, const char *text) {
    return escape_bytes(arena, text, /* controls_too= */ true);
}

/* An ASCII byte is never invalid, so only \x80 to \xff count. */
static bool starts_with_escaped_byte(const char *text) {
    const char *digits = startswith(text, "\\x");
    return digits && strspn(digits, LOWER_HEX_DIGITS) >= 2 && digits[0] >= '8';
}

const char *text_unescape(Arena *arena, const char *text) {
    char *unescaped = arena_alloc(arena, strlen(text) + 1, 1);
    if (!unescaped)
        return "";

    char *end = unescaped;
    while (*text) {
        if (starts_with_escaped_byte(text)) {
            const char digits[] = {text[2], text[3], '\0'};
            *end++ = (char)strtoul(digits, NULL, 16);
            text += ESCAPE_LENGTH;
        } else {
            *end++ = *text++;
        }
    }
    return unescaped;
}

const char *text_excerpt(Arena *arena, const char *text) {
    const char *end = text;
    while (*end && end - text < EXCERPT_LENGTH)
        utf8_next(&end);

    if (*end == '\0')
        return text;

    return arena_printf(arena, "%.*s...", (int)(end - text), text);
}

static bool is_blank(uint32_t character) {
    if (is_ascii(character))
        return character == ' ' || (character >= '\t' && character <= '\r');

    return character == NO_BREAK_SPACE || character == ZERO_WIDTH_SPACE || character == NARROW_NO_BREAK_SPACE ||
           character == IDEOGRAPHIC_SPACE || character == UNICODE_BYTE_ORDER_MARK;
}

static bool is_visible_ascii(char character) {
    return character > ' ' && character <= '~';
}

const char *text_trim(Arena *arena, const char *text) {
    if (is_visible_ascii(*text) && is_visible_ascii(text[strlen(text) - 1]))
        return text;

    const char *start = NULL;
    const char *end = NULL;
    while (*text) {
        const char *current = text;
        if (is_blank(utf8_next(&text)))
            continue;

        if (!start)
            start = current;
        end = text;
    }

    if (!start)
        return "";
    if (*end == '\0')
        return start;

    return arena_strndup(arena, start, (size_t)(end - start));
}

static bool needs_shell_quotes(const char *text) {
    if (*text == '\0')
        return true;

    for (; *text; text++)
        if (!is_digit(*text) && !is_ascii_letter(*text) && !strchr("+,-./:=@_", *text))
            return true;

    return false;
}

const char *shell_quote(Arena *arena, const char *text) {
    if (!needs_shell_quotes(text))
        return text;

    /* An apostrophe cannot be quoted, so the pieces around it are quoted separately. */
    Strings pieces = {0};
    for (const char *apostrophe = strchr(text, '\''); apostrophe; apostrophe = strchr(text, '\'')) {
        LIST_PUSH(arena, &pieces, arena_strndup(arena, text, (size_t)(apostrophe - text)));
        text = apostrophe + 1;
    }
    LIST_PUSH(arena, &pieces, text);

    return arena_printf(arena, "'%s'", strings_join(arena, &pieces, "'\\''"));
}

Strings strings_split(Arena *arena, const char *text, const char *separators) {
    Strings pieces = {0};

    while (!isempty(text)) {
        size_t length = strcspn(text, separators);
        const char *piece = text_trim(arena, arena_strndup(arena, text, length));
        if (*piece)
            LIST_PUSH(arena, &pieces, piece);
        text = text_after_separator(text, length);
    }
    return pieces;
}

bool strings_contain_in_any_case(const Strings *strings, const char *text) {
    FOREACH (item, strings)
        if (strcaseeq(*item, text))
            return true;

    return false;
}

static uint32_t fold_character(uint32_t character) {
    if (is_ascii(character))
        return (uint32_t)to_lower((char)character);
    if (character == NO_BREAK_SPACE)
        return ' ';

    static _Thread_local locale_t unicode_locale;
    if (!unicode_locale)
        unicode_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (!unicode_locale)
        return character;

    return towlower_l(character, unicode_locale);
}

/* Every character beyond ASCII counts as a letter. */
static bool is_letter_or_digit(uint32_t folded) {
    return !is_ascii(folded) || is_lower((char)folded) || is_digit((char)folded);
}

static const char *fold_case(Arena *arena, const char *text, bool only_letters_and_digits) {
    /* A letter may take more bytes in lower case, and utf8_put() wants room for four. */
    char *folded = arena_alloc(arena, 2 * strlen(text) + 4, 1);
    if (!folded)
        return "";

    char *end = folded;
    while (*text) {
        /* Most characters need no decoding. */
        if (is_ascii_letter(*text) || is_digit(*text)) {
            *end++ = to_lower(*text++);
            continue;
        }

        const char *start = text;
        uint32_t character = utf8_next(&text);
        if (character == UTF8_INVALID) {
            *end++ = *start;
            continue;
        }

        character = fold_character(character);
        if (!only_letters_and_digits || is_letter_or_digit(character))
            end += utf8_put(character, end);
    }
    return folded;
}

const char *text_fold(Arena *arena, const char *text) {
    return fold_case(arena, text_trim(arena, text), /* only_letters_and_digits= */ false);
}

const char *text_squash(Arena *arena, const char *text) {
    return fold_case(arena, text, /* only_letters_and_digits= */ true);
}

/* Returns the Levenshtein distance without regard to ASCII case, or SIZE_MAX if a word is too long. */
static size_t edit_distance(const char *from, const char *to) {
    size_t length = strlen(to);
    if (length > SUGGESTION_LENGTH_MAX || strlen(from) > SUGGESTION_LENGTH_MAX)
        return SIZE_MAX;

    /* Only one row of the usual table is kept. */
    size_t row[SUGGESTION_LENGTH_MAX + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;

    for (; *from; from++) {
        size_t diagonal = row[0];
        row[0]++;

        for (size_t j = 1; j <= length; j++) {
            bool differs = to_lower(*from) != to_lower(to[j - 1]);
            size_t by_replacing = diagonal + differs;
            size_t by_inserting_or_deleting = MIN(row[j], row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = MIN(by_replacing, by_inserting_or_deleting);
        }
    }
    return row[length];
}

void suggestion_offer(Suggestion *suggestion, const char *word) {
    if (!word)
        return;

    size_t distance = edit_distance(suggestion->typed, word);
    bool is_near = distance <= strlen(suggestion->typed) / 3 + 1;
    bool is_nearest = !suggestion->best || distance < suggestion->distance;
    if (is_near && is_nearest) {
        suggestion->best = word;
        suggestion->distance = distance;
    }
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion) {
    if (!suggestion->best)
        return "";

    return arena_printf(arena, " (did you mean '%s'?)", suggestion->best);
}

size_t text_position(const char *const texts[], size_t count, const char *text, size_t fallback) {
    for (size_t i = 0; i < count; i++)
        if (streq(text, texts[i]))
            return i;
    return fallback;
}
