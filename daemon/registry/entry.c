#include "daemon/registry/entry.h"

#include <fnmatch.h>
#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "daemon/registry/finish.h"
#include "daemon/registry/paper-compare.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/printer-name.h"

static bool wants_whole_numbers(const RegistryEntry *entry) {
    return value_get_integer(value_at(entry->values, 0), "whole");
}

/* "260", "260 g/m²", "1200x600dpi" */
static bool read_quantity(Arena *arena, const RegistryEntry *entry, const char *text, double *ret) {
    double number, second;
    const char *rest = number_read(text, &number);
    if (!rest)
        return false;
    rest = text_fold(arena, rest);
    const char *other = text_or(startswith(rest, "x"), startswith(rest, "×"));
    if (other && value_get_integer(entry->match, "pairs")) {
        rest = number_read(other, &second);
        if (!rest)
            return false;
        rest = text_trim(arena, rest);
        number = MAX(number, second);
    }
    double factor = *rest ? value_as_real(value_get(value_get(entry->match, "units"), rest), 0) : 1;
    *ret = wants_whole_numbers(entry) ? round(number * factor) : number * factor;
    return factor > 0;
}

const char *entry_unpadded(Arena *arena, const RegistryEntry *entry, const char *text) {
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == '@')
        length--;
    return text[length] && streq(value_get_string(entry->data, "owner"), "AFPC")
               ? arena_strndup(arena, text, length)
               : text;
}

/* The registry keeps capitals for a site's own codes, so that none can clash with its own. */
static bool is_custom_code(const RegistryEntry *entry, const char *text) {
    if (entry->comparison != COMPARE_CODE || !is_upper(*text))
        return false;
    VALUE_FOREACH (item, entry->values)
        if (value_get_integer(item->value, "apart") &&
            patterns_match(entry->patterns, value_get_string(item->value, "pattern"), text))
            return true;
    return false;
}

/* "1000,400,9" is "1000.0,400.0,9". */
static const char *normal_numbers(Arena *arena, const char *text) {
    Strings numbers = {0};
    for (double number; (text = number_read(text, &number)); text += *text == ',')
        LIST_PUSH(arena, &numbers, number_format(arena, number));
    return strings_join(arena, &numbers, ",");
}

static const char *normal_text(Arena *arena, const RegistryEntry *entry, const char *text) {
    if (value_get(value_at(entry->values, 0), "numbers") && number_count_list(text) > 0)
        return normal_numbers(arena, text);
    /* A fixed-width number may be padded from either side: 004100 is 4100@@. */
    if (value_get_integer(entry->match, "padded") && !text[strspn(text, "0123456789")])
        while (text[0] == '0' && text[1])
            text++;
    return text_fold(arena, text);
}

static ParsedValue read_listed(Arena *arena, const RegistryEntry *entry, const char *text) {
    ParsedValue reading = {.value = text, .understood = entry->comparison != COMPARE_CODE};
    const char *squashed = entry->spellings.count > 0 ? text_squash(arena, text) : "", *code = text;
    size_t position;
    if (*squashed && map_find(&entry->spellings, squashed, &position)) {
        if (is_custom_code(entry, text))
            return (ParsedValue){.value = text,
                                 .normal = text,
                                 .lookalike = value_get_string(value_at(entry->values, position), "value")};
        reading.listed = value_at(entry->values, position);
        reading.understood = true;
        code = value_get_string(reading.listed, "value");
        /* A driver's own spelling of a media type is worth keeping. */
        if (entry->comparison != COMPARE_NAME)
            reading.value = code;
    }
    reading.normal = entry->comparison == COMPARE_NAME ? text_squash(arena, code) : "";
    if (!*reading.normal)
        reading.normal = normal_text(arena, entry, code);
    return reading;
}

ParsedValue entry_parse_value(const Registry *registry, Arena *arena, const RegistryEntry *entry,
                              const char *text) {
    double number;
    text = entry_unpadded(arena, entry, text_trim(arena, text));
    switch (entry->comparison) {
    case COMPARE_PRINTER:
        return (ParsedValue){.value = text,
                             .normal =
                                 printer_normalize(arena, &registry->vocabulary, text, /* partial= */ false),
                             .understood = true};
    case COMPARE_PAPER:
        return (ParsedValue){
            .value = text, .normal = paper_normalize(arena, &registry->vocabulary, text), .understood = true};
    case COMPARE_NUMBER:
        if (!read_quantity(arena, entry, text, &number))
            return (ParsedValue){.value = text, .normal = text_fold(arena, text)};
        text = number_format(arena, number);
        return (ParsedValue){.value = text, .normal = text, .understood = true};
    default:
        return read_listed(arena, entry, text);
    }
}

static Similarity compare_numbers(const RegistryEntry *entry, const char *asked, const char *stated) {
    double a, s;
    if (!number_parse(asked, &a) || !number_parse(stated, &s) || a <= 0 || s <= 0)
        return (Similarity){OUTCOME_CONFLICT, 0};
    double difference = fabs(s - a) / a;
    return difference <= entry->tolerance + 1e-9
               ? (Similarity){OUTCOME_NEAR, (uint32_t)lround(difference * 1e6)}
               : (Similarity){OUTCOME_CONFLICT, 0};
}

Similarity entry_compare(const RegistryEntry *entry, const ParsedValue *asked, const char *stated) {
    if (entry->comparison == COMPARE_PRINTER)
        return printer_compare(asked->normal, stated);
    if (entry->comparison == COMPARE_PAPER)
        return paper_compare(asked->normal, stated);
    if (streq(asked->normal, stated))
        return (Similarity){OUTCOME_EQUAL, 0};
    if (entry->comparison == COMPARE_NUMBER && entry->tolerance > 0)
        return compare_numbers(entry, asked->normal, stated);
    const Value *neighbours = value_get(asked->listed, "near");
    for (uint32_t i = 0; i < value_count(neighbours); i++)
        if (strcaseeq(value_as_string(value_at(neighbours, i)), stated))
            return (Similarity){OUTCOME_NEAR, i};
    return (Similarity){OUTCOME_CONFLICT, 0};
}

static bool numbers_in_range(const Value *format, const char *text) {
    if (number_count_list(text) == 0)
        return false;
    for (double number; (text = number_read(text, &number)); text += *text == ',') {
        if (number < value_as_real(value_get(format, "min"), -INFINITY) ||
            number > value_as_real(value_get(format, "max"), INFINITY) ||
            (value_get_integer(format, "whole") && number != round(number)))
            return false;
    }
    return true;
}

static bool format_permits(const RegistryEntry *entry, const Value *format, const char *text) {
    const char *pattern = value_get_string(format, "pattern");
    if (pattern)
        return patterns_match(entry->patterns, pattern, text);
    if (value_get(format, "numbers")) {
        const char *last = strrchr(text, ',');
        double code;
        return (int64_t)number_count_list(text) == value_get_integer(format, "numbers") &&
               (!value_get_integer(format, "last-code") ||
                (last && number_parse(last + 1, &code) && code >= 0 && code <= 255 && code == round(code)));
    }
    return (!value_get(format, "min") && !value_get(format, "max")) || numbers_in_range(format, text);
}

bool entry_permits(const RegistryEntry *entry, const char *text) {
    VALUE_FOREACH (item, entry->values) {
        const char *code = value_get_string(item->value, "value");
        if (code ? strcaseeq(code, text) : format_permits(entry, item->value, text))
            return true;
    }
    return !entry->values;
}

const char *entry_describe_values(Arena *arena, const RegistryEntry *entry) {
    Strings texts = {0};
    VALUE_FOREACH (item, entry->values) {
        const char *code = value_get_string(item->value, "value"),
                   *english = value_get_string(value_get(item->value, "display"), "en");
        if (code && english && !streq(code, english))
            code = arena_printf(arena, "%s (%s)", code, english);
        LIST_PUSH(arena, &texts, text_or(code, value_get_string(item->value, "format")));
    }
    return strings_join(arena, &texts, ", ");
}

int entry_refuse(Arena *arena, const RegistryEntry *entry, const char *text, Error *err) {
    Suggestion suggestion = {.typed = text};
    VALUE_FOREACH (item, entry->values) {
        suggestion_offer(&suggestion, value_get_string(value_get(item->value, "display"), "en"));
        suggestion_offer(&suggestion, value_get_string(item->value, "value"));
    }
    return error_set(err, -EINVAL, "'%s' is no value of %s%s; allowed: %s", text_excerpt(arena, text),
                     entry->short_name, suggestion_text(arena, &suggestion),
                     entry_describe_values(arena, entry));
}

const char *media_type_implies(const Registry *registry, Arena *arena, const char *media_type,
                               const char *name) {
    const RegistryEntry *entry = registry_find(registry, arena, NAME_MEDIA_TYPE);
    const char *folded = text_fold(arena, media_type), *squashed = text_squash(arena, media_type);
    VALUE_FOREACH (rule, entry ? value_get(entry->match, "implies") : NULL) {
        const char *implied = value_get_string(rule->value, name),
                   *pattern = value_get_string(rule->value, "pattern");
        if (implied && pattern && fnmatch(pattern, strchr(pattern, '_') ? folded : squashed, 0) == 0)
            return implied;
    }
    return streq(name, NAME_FINISH) ? finish_of_text(arena, &registry->vocabulary, media_type) : NULL;
}
