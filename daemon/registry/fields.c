#include "daemon/registry/fields.h"

#include "base/text.h"

const char *fields_join(Arena *arena, const char *const fields[], size_t count) {
    Strings list = {0};
    for (size_t i = 0; i < count; i++)
        LIST_PUSH(arena, &list, text_or(fields[i], ""));

    return strings_join(arena, &list, "|");
}

/* Removes the text up to the separator, and the separator, from `rest`. Returns that text. */
static Span next_piece(Span *rest, uint8_t separator) {
    size_t length = 0;
    while (length < rest->size && rest->data[length] != separator)
        length++;

    Span piece = span_slice(*rest, 0, length);
    *rest = span_from(*rest, length + 1);
    return piece;
}

void fields_split(const char *normal, Span fields[], size_t count) {
    Span rest = span_of_text(normal);

    for (size_t i = 0; i < count; i++)
        fields[i] = next_piece(&rest, '|');
}

bool field_equal(Span a, Span b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

bool field_has(Span field, unsigned letter) {
    return field.size > 0 && memchr(field.data, (int)letter, field.size);
}

Span words_next(Span *words) {
    return next_piece(words, ' ');
}

void words_append(Arena *arena, Strings *list, Span words) {
    while (words.size > 0) {
        Span word = words_next(&words);
        strings_add(arena, list, arena_strndup(arena, (const char *)word.data, word.size));
    }
}

static bool words_contain(Span words, Span word) {
    while (words.size > 0)
        if (field_equal(word, words_next(&words)))
            return true;
    return false;
}

bool words_within(Span some, Span all) {
    while (some.size > 0)
        if (!words_contain(all, words_next(&some)))
            return false;
    return true;
}

bool words_equal_squashed(Span a, Span b) {
    for (size_t i = 0, j = 0;; i++, j++) {
        if (span_u8(a, i) == ' ')
            i++;
        if (span_u8(b, j) == ' ')
            j++;

        if (i >= a.size || j >= b.size)
            return i >= a.size && j >= b.size;
        if (a.data[i] != b.data[j])
            return false;
    }
}

bool words_have_number(Span words) {
    for (size_t i = 0; i < words.size; i++)
        if (is_digit((char)words.data[i]))
            return true;
    return false;
}
