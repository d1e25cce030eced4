#include "daemon/registry/series.h"

#include "base/text.h"
#include "daemon/registry/printer-name.h"

/* In a name of a series: any digit that tells series apart, and one that tells its members apart. */
#define ANY_DIGIT '?'
#define MEMBER_DIGIT '#'
#define DIGITS "0123456789?#"

int series_check(const Value *series, Error *err) {
    VALUE_FOREACH (group, series) {
        bool sound = !group->key && value_count(group->value) > 0;
        VALUE_FOREACH (item, group->value)
            sound &= strpbrk(text_or(value_as_string(item->value), ""), DIGITS) != NULL;
        if (!sound)
            return error_set(err, -EINVAL, "\"series\" must be a list of lists of models, each with a number");
    }
    return 0;
}

static bool number_fits(const char *pattern, const char *number, size_t length) {
    if (strspn(pattern, DIGITS) != length)
        return false;
    for (size_t i = 0; i < length; i++)
        if (is_digit(pattern[i]) && pattern[i] != number[i])
            return false;
    return true;
}

static const char *fill(Arena *arena, const char *digits, const char *number, char member) {
    size_t length = strspn(digits, DIGITS);
    char *filled = arena_alloc(arena, length + 1, 1);
    for (size_t i = 0; filled && i < length; i++) {
        if (is_digit(digits[i]))
            filled[i] = digits[i];
        else if (digits[i] == ANY_DIGIT)
            filled[i] = *(i < strlen(number) ? number + i : "0");
        else {
            filled[i] = member;
            member = '0';
        }
    }
    return text_or(filled, "");
}

static const char *normal_of(Arena *arena, const Vocabulary *vocabulary, const char *pattern,
                             const char *number) {
    const char *digits = pattern + strcspn(pattern, DIGITS);
    return printer_normalize(arena, vocabulary,
                             arena_printf(arena, "%.*s%s%s", (int)(digits - pattern), pattern, number,
                                          digits + strspn(digits, DIGITS)),
                             /* partial= */ false);
}

static void add_twins(Arena *arena, const Vocabulary *vocabulary, const char *pattern, const char *number,
                      Strings *twins) {
    const char *digits = pattern + strcspn(pattern, DIGITS),
               *first = normal_of(arena, vocabulary, pattern, fill(arena, digits, number, '0'));
    strings_add(arena, twins, first);
    for (char member = '1'; member <= '9' && strchr(digits, MEMBER_DIGIT); member++)
        strings_add(arena, twins,
                    arena_printf(arena, "%s%s", fill(arena, digits, number, member), strchrnul(first, '|')));
}

static bool is_member(Arena *arena, const Vocabulary *vocabulary, const Value *series, const char *normal,
                      const char *number) {
    VALUE_FOREACH (item, series) {
        const char *pattern = text_or(value_as_string(item->value), "");
        if (number_fits(pattern + strcspn(pattern, DIGITS), number, strlen(number)) &&
            printer_is_same(normal, normal_of(arena, vocabulary, pattern, number)))
            return true;
    }
    return false;
}

Strings series_twins(Arena *arena, const Vocabulary *vocabulary, const char *normal) {
    const char *number = arena_strndup(arena, normal, strcspn(normal, "|"));
    Strings twins = {0};
    VALUE_FOREACH (series, *number ? vocabulary->series : NULL) {
        if (!is_member(arena, vocabulary, series->value, normal, number))
            continue;
        VALUE_FOREACH (item, series->value)
            add_twins(arena, vocabulary, text_or(value_as_string(item->value), ""), number, &twins);
    }
    return twins;
}

struct Twins {
    Arena *arena;
    const Vocabulary *vocabulary;
    const char *normal; /* NULL once they are listed */
    Strings list;
};

Twins *twins_new(Arena *arena, const Vocabulary *vocabulary, const char *normal) {
    Twins *twins = arena_alloc(arena, 1, sizeof *twins);
    if (twins)
        *twins = (Twins){.arena = arena, .vocabulary = vocabulary, .normal = normal};
    return twins;
}

Strings twins_list(Twins *twins) {
    if (twins && twins->normal)
        twins->list = series_twins(twins->arena, twins->vocabulary, TAKE(twins->normal));
    return twins ? twins->list : (Strings){0};
}
