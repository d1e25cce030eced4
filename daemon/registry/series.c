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

static void add_aliases(Arena *arena, const Vocabulary *vocabulary, const char *pattern, const char *number,
                        Strings *aliases) {
    const char *digits = pattern + strcspn(pattern, DIGITS),
               *first = normal_of(arena, vocabulary, pattern, fill(arena, digits, number, '0'));
    strings_add(arena, aliases, first);
    for (char member = '1'; member <= '9' && strchr(digits, MEMBER_DIGIT); member++)
        strings_add(arena, aliases,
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

Strings series_aliases(Arena *arena, const Vocabulary *vocabulary, const char *normal) {
    const char *number = arena_strndup(arena, normal, strcspn(normal, "|"));
    Strings aliases = {0};
    VALUE_FOREACH (series, *number ? vocabulary->series : NULL) {
        if (!is_member(arena, vocabulary, series->value, normal, number))
            continue;
        VALUE_FOREACH (item, series->value)
            add_aliases(arena, vocabulary, text_or(value_as_string(item->value), ""), number, &aliases);
    }
    return aliases;
}

struct PrinterAliases {
    Arena *arena;
    const Vocabulary *vocabulary;
    const char *normal; /* NULL once they are listed */
    Strings list;
};

PrinterAliases *printer_aliases_new(Arena *arena, const Vocabulary *vocabulary, const char *normal) {
    PrinterAliases *aliases = arena_alloc(arena, 1, sizeof *aliases);
    if (aliases)
        *aliases = (PrinterAliases){.arena = arena, .vocabulary = vocabulary, .normal = normal};
    return aliases;
}

Strings printer_aliases_list(PrinterAliases *aliases) {
    if (aliases && aliases->normal)
        aliases->list = series_aliases(aliases->arena, aliases->vocabulary, TAKE(aliases->normal));
    return aliases ? aliases->list : (Strings){0};
}
