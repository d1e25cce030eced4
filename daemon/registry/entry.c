#include "daemon/registry/entry.h"

#include <fnmatch.h>
#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "daemon/registry/finish.h"
#include "daemon/registry/paper-compare.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/printer-name.h"

#define AFP_PADDING '@'
/* This margin keeps a number that lies exactly on the tolerance from being lost to rounding. */
#define ROUNDING_MARGIN 1e-9
/* The distance between two numbers is their relative difference in millionths. */
#define DISTANCE_SCALE 1e6

const char *entry_unpadded(Arena *arena, const RegistryEntry *entry, const char *text) {
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == AFP_PADDING)
        length--;

    bool is_padded = text[length] != '\0';
    if (is_padded && streq(value_get_string(entry->data, "owner"), "AFPC"))
        return arena_strndup(arena, text, length);
    return text;
}

/* Reads a number with an optional unit: "260", "260 g/m²". Where the entry takes pairs, such as "1200x600dpi",
 * the greater number counts. */
static bool read_quantity(Arena *arena, const RegistryEntry *entry, const char *text, double *ret) {
    double number;
    const char *rest = number_read(text, &number);
    if (!rest)
        return false;
    rest = text_fold(arena, rest);

    const char *after_times_sign = text_or(startswith(rest, "x"), startswith(rest, "×"));
    if (after_times_sign && value_get_integer(entry->match, "pairs")) {
        double second;
        rest = number_read(after_times_sign, &second);
        if (!rest)
            return false;
        rest = text_trim(arena, rest);
        number = MAX(number, second);
    }

    if (*rest) {
        double unit_factor = value_as_real(value_get(value_get(entry->match, "units"), rest), 0);
        if (unit_factor <= 0)
            return false;
        number *= unit_factor;
    }

    bool must_be_whole = value_get_integer(value_at(entry->values, 0), "whole");
    *ret = must_be_whole ? round(number) : number;
    return true;
}

static ParsedValue parse_number(Arena *arena, const RegistryEntry *entry, const char *text) {
    double number;
    if (!read_quantity(arena, entry, text, &number))
        return (ParsedValue){.value = text, .normal = text_fold(arena, text)};

    const char *plain = number_format(arena, number);
    return (ParsedValue){.value = plain, .normal = plain, .understood = true};
}

/* Reads one number of a list such as "1000,400,9", and advances past its comma. */
static bool next_listed_number(const char **list, double *ret) {
    const char *rest = number_read(*list, ret);
    if (!rest)
        return false;

    *list = *rest == ',' ? rest + 1 : rest;
    return true;
}

/* Writes each number in its plain form, so that "1000.0,400.0,9" equals "1000,400,9". */
static const char *normalize_number_list(Arena *arena, const char *list) {
    Strings numbers = {0};
    double number;

    while (next_listed_number(&list, &number))
        LIST_PUSH(arena, &numbers, number_format(arena, number));
    return strings_join(arena, &numbers, ",");
}

static const char *normalize_text(Arena *arena, const RegistryEntry *entry, const char *text) {
    if (entry->comparison == COMPARE_NAME) {
        const char *squashed = text_squash(arena, text);
        if (*squashed)
            return squashed;
    }

    bool takes_number_list = value_get(value_at(entry->values, 0), "numbers");
    if (takes_number_list && number_count_list(text) > 0)
        return normalize_number_list(arena, text);

    /* A fixed-width number may be padded from either side: 004100 is 4100@@. */
    bool is_padded_number = value_get_integer(entry->match, "padded") && !text[strspn(text, "0123456789")];
    while (is_padded_number && text[0] == '0' && text[1])
        text++;

    return text_fold(arena, text);
}

/* The registry keeps capitals for a site's own codes, so that none can clash with a listed one: "ST" is not
 * "st". */
static bool is_custom_code(const RegistryEntry *entry, const char *text) {
    if (entry->comparison != COMPARE_CODE || !is_upper(*text))
        return false;

    VALUE_FOREACH (item, entry->values)
        if (value_get_integer(item->value, "apart") &&
            patterns_match(entry->patterns, value_get_string(item->value, "pattern"), text))
            return true;
    return false;
}

/* Returns the item of the entry's "values" whose code, alias or display text this is, or NULL. */
static const Value *find_listed_value(Arena *arena, const RegistryEntry *entry, const char *text) {
    if (entry->spellings.count == 0)
        return NULL;

    const char *squashed = text_squash(arena, text);
    size_t position;
    if (!*squashed || !map_find(&entry->spellings, squashed, &position))
        return NULL;
    return value_at(entry->values, position);
}

static ParsedValue parse_code_or_text(Arena *arena, const RegistryEntry *entry, const char *text) {
    const Value *listed = find_listed_value(arena, entry, text);
    if (!listed)
        return (ParsedValue){
            .value = text,
            .normal = normalize_text(arena, entry, text),
            .understood = entry->comparison != COMPARE_CODE,
        };

    const char *code = value_get_string(listed, "value");
    if (is_custom_code(entry, text))
        return (ParsedValue){.value = text, .normal = text, .lookalike = code};

    /* A driver's own spelling of a media type is worth keeping. */
    bool keeps_spelling = entry->comparison == COMPARE_NAME;
    return (ParsedValue){
        .value = keeps_spelling ? text : code,
        .normal = normalize_text(arena, entry, code),
        .listed = listed,
        .understood = true,
    };
}

ParsedValue entry_parse_value(const Registry *registry, Arena *arena, const RegistryEntry *entry,
                              const char *text) {
    text = entry_unpadded(arena, entry, text_trim(arena, text));

    switch (entry->comparison) {
    case COMPARE_PRINTER:
        return (ParsedValue){
            .value = text,
            .normal = printer_normalize(arena, &registry->vocabulary, text, /* partial= */ false),
            .understood = true,
        };
    case COMPARE_PAPER:
        return (ParsedValue){
            .value = text,
            .normal = paper_normalize(arena, &registry->vocabulary, text),
            .understood = true,
        };
    case COMPARE_NUMBER:
        return parse_number(arena, entry, text);
    default:
        return parse_code_or_text(arena, entry, text);
    }
}

static bool parse_positive_number(const char *text, double *ret) {
    return number_parse(text, ret) && *ret > 0;
}

static Similarity compare_within_tolerance(const RegistryEntry *entry, const char *asked, const char *stated) {
    double asked_number, stated_number;
    if (!parse_positive_number(asked, &asked_number) || !parse_positive_number(stated, &stated_number))
        return (Similarity){OUTCOME_CONFLICT, 0};

    double difference = fabs(stated_number - asked_number) / asked_number;
    if (difference <= entry->tolerance + ROUNDING_MARGIN)
        return (Similarity){OUTCOME_NEAR, (uint32_t)lround(difference * DISTANCE_SCALE)};
    return (Similarity){OUTCOME_CONFLICT, 0};
}

Similarity entry_compare(const RegistryEntry *entry, const ParsedValue *asked, const char *stated) {
    if (entry->comparison == COMPARE_PRINTER)
        return printer_compare(asked->normal, stated);
    if (entry->comparison == COMPARE_PAPER)
        return paper_compare(asked->normal, stated);

    if (streq(asked->normal, stated))
        return (Similarity){OUTCOME_EQUAL, 0};
    if (entry->comparison == COMPARE_NUMBER && entry->tolerance > 0)
        return compare_within_tolerance(entry, asked->normal, stated);

    /* A listed value names the codes that are near to it, the nearest first. */
    const Value *near_codes = value_get(asked->listed, "near");
    for (uint32_t i = 0; i < value_count(near_codes); i++)
        if (strcaseeq(value_as_string(value_at(near_codes, i)), stated))
            return (Similarity){OUTCOME_NEAR, i};
    return (Similarity){OUTCOME_CONFLICT, 0};
}

static bool are_numbers_in_range(const Value *format, const char *list) {
    if (number_count_list(list) == 0)
        return false;

    double min = value_as_real(value_get(format, "min"), -INFINITY);
    double max = value_as_real(value_get(format, "max"), INFINITY);
    bool must_be_whole = value_get_integer(format, "whole");

    double number;
    while (next_listed_number(&list, &number))
        if (number < min || number > max || (must_be_whole && number != round(number)))
            return false;
    return true;
}

/* Returns whether a list of several numbers ends in a whole number from 0 to 255, as "1000,400,9" does. */
static bool ends_in_byte_code(const char *list) {
    const char *last_comma = strrchr(list, ',');
    double code;
    if (!last_comma || !number_parse(last_comma + 1, &code))
        return false;

    return code >= 0 && code <= UINT8_MAX && code == round(code);
}

static bool format_permits(const RegistryEntry *entry, const Value *format, const char *text) {
    const char *pattern = value_get_string(format, "pattern");
    if (pattern)
        return patterns_match(entry->patterns, pattern, text);

    if (value_get(format, "numbers")) {
        if ((int64_t)number_count_list(text) != value_get_integer(format, "numbers"))
            return false;
        return !value_get_integer(format, "last-code") || ends_in_byte_code(text);
    }

    bool has_range = value_get(format, "min") || value_get(format, "max");
    return !has_range || are_numbers_in_range(format, text);
}

bool entry_permits(const RegistryEntry *entry, const char *text) {
    /* A name that is not in the registry takes any value. */
    if (!entry->values)
        return true;

    VALUE_FOREACH (item, entry->values) {
        const char *code = value_get_string(item->value, "value");
        if (strcaseeq(code, text))
            return true;
        if (!code && format_permits(entry, item->value, text))
            return true;
    }
    return false;
}

static const char *english_display_text(const Value *item) {
    return value_get_string(value_get(item, "display"), "en");
}

static const char *describe_value(Arena *arena, const Value *item) {
    const char *code = value_get_string(item, "value");
    if (!code)
        return value_get_string(item, "format");

    const char *english = english_display_text(item);
    if (!english || streq(code, english))
        return code;
    return arena_printf(arena, "%s (%s)", code, english);
}

const char *entry_describe_values(Arena *arena, const RegistryEntry *entry) {
    Strings texts = {0};
    VALUE_FOREACH (item, entry->values)
        LIST_PUSH(arena, &texts, describe_value(arena, item->value));
    return strings_join(arena, &texts, ", ");
}

int entry_refuse(Arena *arena, const RegistryEntry *entry, const char *text, Error *err) {
    Suggestion suggestion = {.typed = text};
    VALUE_FOREACH (item, entry->values) {
        suggestion_offer(&suggestion, english_display_text(item->value));
        suggestion_offer(&suggestion, value_get_string(item->value, "value"));
    }

    return error_set(err, -EINVAL, "'%s' is not a value of %s%s; allowed: %s", text_excerpt(arena, text),
                     entry->short_name, suggestion_text(arena, &suggestion),
                     entry_describe_values(arena, entry));
}

const char *media_type_implies(const Registry *registry, Arena *arena, const char *media_type,
                               const char *name) {
    const RegistryEntry *entry = registry_find(registry, arena, NAME_MEDIA_TYPE);
    const Value *rules = entry ? value_get(entry->match, "implies") : NULL;
    const char *folded = text_fold(arena, media_type);
    const char *squashed = text_squash(arena, media_type);

    VALUE_FOREACH (rule, rules) {
        const char *implied = value_get_string(rule->value, name);
        const char *pattern = value_get_string(rule->value, "pattern");
        if (!implied || !pattern)
            continue;

        /* Only a pattern that has a separator itself, such as "*_draft", sees the media type's separators. */
        const char *subject = strchr(pattern, '_') ? folded : squashed;
        if (fnmatch(pattern, subject, 0) == 0)
            return implied;
    }

    if (streq(name, NAME_FINISH))
        return finish_of_text(arena, &registry->vocabulary, media_type);
    return NULL;
}
