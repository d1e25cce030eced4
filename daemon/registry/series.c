#include "daemon/registry/series.h"

#include "base/text.h"
#include "daemon/registry/printer-name.h"

/* A series is a list of patterns for models, whose numbers may have wildcards. "Epson SC-P?0#" puts the P700
 * and the P706 in one series, and the P900 and the P906 in another. */
#define SERIES_DIGIT '?' /* the same in all members */
#define MEMBER_DIGIT '#' /* any digit */
#define PATTERN_DIGITS "0123456789?#"

static const char *pattern_of(const ValueMember *item) {
    return text_or(value_as_string(item->value), "");
}

/* Returns the pattern from its model number on. */
static const char *number_part(const char *pattern) {
    return pattern + strcspn(pattern, PATTERN_DIGITS);
}

static bool is_valid_series(const ValueMember *series) {
    if (series->key || value_count(series->value) == 0)
        return false;

    VALUE_FOREACH (item, series->value)
        if (!*number_part(pattern_of(item)))
            return false;
    return true;
}

int series_check(const Value *series, Error *err) {
    VALUE_FOREACH (item, series)
        if (!is_valid_series(item))
            return error_set(err, -EINVAL, "\"series\" must be a list of lists of models, each with a number");
    return 0;
}

static bool number_fits_pattern(const char *number, const char *pattern) {
    const char *digits = number_part(pattern);
    size_t length = strlen(number);
    if (strspn(digits, PATTERN_DIGITS) != length)
        return false;

    for (size_t i = 0; i < length; i++)
        if (is_digit(digits[i]) && digits[i] != number[i])
            return false;
    return true;
}

/* Returns the pattern's number with its wildcards filled in. A '?' is taken from `number`, the first '#'
 * becomes `member`, and any further one 0: with "4850" and '2', "Canon iP??##" gives "4820". */
static const char *fill_wildcards(Arena *arena, const char *pattern, const char *number, char member) {
    const char *digits = number_part(pattern);
    size_t length = strspn(digits, PATTERN_DIGITS);
    char *filled = arena_alloc(arena, length + 1, 1);
    if (!filled)
        return "";

    for (size_t i = 0; i < length; i++) {
        if (digits[i] == MEMBER_DIGIT) {
            filled[i] = member;
            member = '0';
        } else if (digits[i] != SERIES_DIGIT) {
            filled[i] = digits[i];
        } else if (i < strlen(number)) {
            filled[i] = number[i];
        } else {
            filled[i] = '0';
        }
    }
    return filled;
}

/* Returns the normal form of the model that has this number in place of the pattern's. */
static const char *normalize_with_number(Arena *arena, const Vocabulary *vocabulary, const char *pattern,
                                         const char *number) {
    const char *digits = number_part(pattern);
    const char *after_digits = digits + strspn(digits, PATTERN_DIGITS);
    const char *model = arena_printf(arena, "%.*s%s%s", (int)(digits - pattern), pattern, number, after_digits);

    return printer_normalize(arena, vocabulary, model, /* partial= */ false);
}

static void add_models_of_pattern(Arena *arena, const Vocabulary *vocabulary, const char *pattern,
                                  const char *number, Strings *aliases) {
    const char *first_number = fill_wildcards(arena, pattern, number, '0');
    const char *first = normalize_with_number(arena, vocabulary, pattern, first_number);
    strings_add(arena, aliases, first);
    if (!strchr(pattern, MEMBER_DIGIT))
        return;

    /* The other members' normal forms differ only in their first field, the number. */
    const char *other_fields = strchrnul(first, '|');
    for (const char *digit = "123456789"; *digit; digit++) {
        const char *member_number = fill_wildcards(arena, pattern, number, *digit);
        strings_add(arena, aliases, arena_printf(arena, "%s%s", member_number, other_fields));
    }
}

static bool is_in_series(Arena *arena, const Vocabulary *vocabulary, const Value *series, const char *normal,
                         const char *number) {
    VALUE_FOREACH (item, series) {
        const char *pattern = pattern_of(item);
        if (number_fits_pattern(number, pattern) &&
            printer_is_same(normal, normalize_with_number(arena, vocabulary, pattern, number)))
            return true;
    }
    return false;
}

Strings series_aliases(Arena *arena, const Vocabulary *vocabulary, const char *normal) {
    Strings aliases = {0};
    const char *number = arena_strndup(arena, normal, strcspn(normal, "|"));
    if (!*number)
        return aliases;

    VALUE_FOREACH (series, vocabulary->series) {
        if (!is_in_series(arena, vocabulary, series->value, normal, number))
            continue;

        VALUE_FOREACH (item, series->value)
            add_models_of_pattern(arena, vocabulary, pattern_of(item), number, &aliases);
    }
    return aliases;
}

struct PrinterAliases {
    Arena *arena;
    const Vocabulary *vocabulary;
    const char *normal; /* NULL once the list is made */
    Strings list;
};

PrinterAliases *printer_aliases_new(Arena *arena, const Vocabulary *vocabulary, const char *normal) {
    PrinterAliases *aliases = arena_alloc(arena, 1, sizeof *aliases);
    if (aliases)
        *aliases = (PrinterAliases){.arena = arena, .vocabulary = vocabulary, .normal = normal};
    return aliases;
}

Strings printer_aliases_list(PrinterAliases *aliases) {
    if (!aliases)
        return (Strings){0};

    if (aliases->normal) {
        aliases->list = series_aliases(aliases->arena, aliases->vocabulary, aliases->normal);
        aliases->normal = NULL;
    }
    return aliases->list;
}
