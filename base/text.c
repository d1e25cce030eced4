#include "base/text.h"

#include <locale.h>
#include <wctype.h>

bool text_has_suffix(const char *text, const char *suffix) {
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && strcaseeq(text + length - tail, suffix);
}

bool text_in_list(const char *word, const char *list) {
    while (word && *list) {
        size_t length = strcspn(list, " ");
        if (strncasecmp(word, list, length) == 0 && !word[length])
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}

int text_to_boolean(const char *text) {
    if (text_in_list(text, "yes y true on 1 x ja wahr oui vrai si sí verdadero"))
        return 1;
    return text_in_list(text, "no n false off 0 nein falsch non faux falso") ? 0 : -EINVAL;
}

bool text_to_unsigned(const char *text, uint32_t *ret) {
    uint64_t number = 0;
    if (isempty(text))
        return false;
    for (; *text; text++) {
        number = number * 10 + (uint64_t)(*text - '0');
        if (!is_digit(*text) || number > UINT32_MAX)
            return false;
    }
    *ret = (uint32_t)number;
    return true;
}

static const char *escape(Arena *arena, const char *text, bool controls) {
    char *escaped = arena_alloc(arena, 4 * strlen(text) + 1, 1), *end = escaped;
    if (!escaped)
        return "";
    while (*text) {
        const char *start = text;
        uint32_t c = utf8_next(&text);
        for (; start < text; start++)
            if (c == UTF8_INVALID || (controls && is_control(c)))
                end += snprintf(end, 5, "\\x%02x", (uint8_t)*start);
            else
                *end++ = *start;
    }
    return escaped;
}

const char *text_escape_invalid(Arena *arena, const char *text) {
    return utf8_is_valid(text) ? text : escape(arena, text, /* controls= */ false);
}

const char *text_printable(Arena *arena, const char *text) {
    return escape(arena, text, /* controls= */ true);
}

const char *text_unescape(Arena *arena, const char *text) {
    char *plain = arena_alloc(arena, strlen(text) + 1, 1), *end = plain;
    if (!plain)
        return "";
    while (*text) {
        if (startswith(text, "\\x") && strspn(text + 2, "0123456789abcdef") >= 2 && text[2] >= '8') {
            *end++ = (char)strtoul((const char[]){text[2], text[3], '\0'}, NULL, 16);
            text += 4;
        } else
            *end++ = *text++;
    }
    return plain;
}

const char *text_excerpt(Arena *arena, const char *text) {
    const char *end = text;
    while (*end && end - text < 80)
        utf8_next(&end);
    return *end ? arena_printf(arena, "%.*s...", (int)(end - text), text) : text;
}

static bool is_blank(uint32_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || c == 0x200b || c == 0x202f || c == 0x3000 ||
           c == 0xfeff;
}

static bool is_visible_ascii(char c) {
    return c > ' ' && c <= '~';
}

const char *text_trim(Arena *arena, const char *text) {
    const char *first = NULL, *last = NULL;
    if (is_visible_ascii(*text) && is_visible_ascii(text[strlen(text) - 1]))
        return text;
    while (*text) {
        const char *start = text;
        if (is_blank(utf8_next(&text)))
            continue;
        first = text_or(first, start);
        last = text;
    }
    if (!first)
        return "";
    return *last ? arena_strndup(arena, first, (size_t)(last - first)) : first;
}

const char *shell_word(Arena *arena, const char *text) {
    Strings pieces = {0};
    bool plain = *text;
    for (const char *c = text; *c; c++)
        plain &= is_digit(*c) || is_lower(to_lower(*c)) || strchr("+,-./:=@_", *c);
    if (plain)
        return text;
    for (const char *end; text; text = *end ? end + 1 : NULL) {
        end = strchrnul(text, '\'');
        LIST_PUSH(arena, &pieces, arena_strndup(arena, text, (size_t)(end - text)));
    }
    return arena_printf(arena, "'%s'", strings_join(arena, &pieces, "'\\''"));
}

Strings strings_split(Arena *arena, const char *text, const char *separators) {
    Strings pieces = {0};
    while (text && *text) {
        size_t length = strcspn(text, separators);
        const char *piece = text_trim(arena, arena_strndup(arena, text, length));
        if (*piece)
            LIST_PUSH(arena, &pieces, piece);
        text += length + (text[length] != '\0');
    }
    return pieces;
}

static uint32_t lower_character(uint32_t c) {
    static _Thread_local locale_t unicode;
    if (c < 0x80)
        return (uint32_t)to_lower((char)c);
    if (c == 0xa0)
        return ' ';
    if (!unicode)
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return unicode ? towlower_l(c, unicode) : c;
}

static const char *fold(Arena *arena, const char *text, bool squash) {
    char *folded = arena_alloc(arena, 2 * strlen(text) + 4, 1), *end = folded;
    if (!folded)
        return "";
    while (*text) {
        const char *start = text;
        if (is_lower(to_lower(*text)) || is_digit(*text)) {
            *end++ = to_lower(*text++);
            continue;
        }
        uint32_t c = utf8_next(&text);
        if (c == UTF8_INVALID) {
            *end++ = *start;
            continue;
        }
        c = lower_character(c);
        if (!squash || c >= 0x80 || is_lower((char)c) || is_digit((char)c))
            end += utf8_put(c, end);
    }
    return folded;
}

const char *text_fold(Arena *arena, const char *text) {
    return fold(arena, text_trim(arena, text), /* squash= */ false);
}

const char *text_squash(Arena *arena, const char *text) {
    return fold(arena, text, /* squash= */ true);
}

static size_t edit_distance(const char *a, const char *b) {
    size_t row[64], length = strlen(b);
    if (length >= ELEMENTSOF(row) || strlen(a) >= ELEMENTSOF(row))
        return SIZE_MAX;
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replace = diagonal + (to_lower(*a) != to_lower(b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(replace, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

void suggestion_offer(Suggestion *suggestion, const char *word) {
    size_t distance = word ? edit_distance(suggestion->typed, word) : SIZE_MAX;
    if (distance > strlen(suggestion->typed) / 3 + 1 || (suggestion->best && distance >= suggestion->distance))
        return;
    suggestion->best = word;
    suggestion->distance = distance;
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion) {
    return suggestion->best ? arena_printf(arena, " (did you mean '%s'?)", suggestion->best) : "";
}
