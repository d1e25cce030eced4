#include "daemon/match/header-filters.h"

#include "base/text.h"

bool is_spelling(Arena *arena, const char *squashed, const char *name, const Value *aliases) {
    VALUE_FOREACH (alias, aliases)
        if (streq(squashed, text_squash(arena, text_or(value_as_string(alias->value), ""))))
            return true;
    return strcaseeq(squashed, name);
}

const char *query_filter_name(const Registry *registry, Arena *arena, const char *name) {
    const char *squashed = text_squash(arena, name);
    VALUE_FOREACH (filter, registry->filters)
        if (is_spelling(arena, squashed, filter->key, value_get(filter->value, "aliases")))
            return filter->key;
    return NULL;
}

static uint32_t signature_of(const char *text) {
    char padded[] = "    ";
    memcpy(padded, text, strnlen(text, 4));
    return fourcc(padded);
}

static int set_filter(HeaderFilters *filters, const char *name, const Member *value, bool keep_first,
                      Error *err) {
    if (streq(name, "jp2"))
        filters->jp2 = streq(value->key, "yes") ? TRISTATE_YES : TRISTATE_NO;
    else if (streq(value->key, "color"))
        filters->colour = true;
    else if (!streq(value->key, "any")) {
        bool is_class = streq(name, "class");
        uint32_t *field = is_class ? &filters->device_class : &filters->colorspace;
        /* A class's first alias is its signature. */
        uint32_t signature = signature_of(
            is_class ? text_or(value_as_string(value_at(value->value, 0)), value->key) : value->key);
        if (*field && *field != signature)
            return keep_first ? 0 : error_set(err, -EINVAL, "%s is asked for with two values", name);
        *field = signature;
    }
    return 0;
}

int filters_add(const Registry *registry, Arena *arena, const char *name, const char *text, bool ignore_unknown,
                HeaderFilters *filters, Error *err) {
    const char *squashed = text_squash(arena, text);
    Suggestion suggestion = {.typed = text};
    Strings allowed = {0};
    VALUE_FOREACH (value, value_get(value_get(registry->filters, name), "values")) {
        if (is_spelling(arena, squashed, value->key, value->value))
            return set_filter(filters, name, value, ignore_unknown, err);
        LIST_PUSH(arena, &allowed, value->key);
    }
    if (ignore_unknown)
        return 0;
    FOREACH (value, &allowed)
        suggestion_offer(&suggestion, *value);
    return error_set(err, -EINVAL, "'%s' is no value of %s%s; allowed: %s", text_excerpt(arena, text), name,
                     suggestion_text(arena, &suggestion), strings_join(arena, &allowed, ", "));
}

bool filters_admit(const HeaderFilters *filters, const IndexRecord *record) {
    uint32_t space = record->identity.colorspace;
    /* What a link delivers is what a job asks for. */
    if (record_is_link(record))
        space = record->pcs;
    return (!filters->device_class || filters->device_class == record->device_class) &&
           (!filters->colorspace || filters->colorspace == space) &&
           (!filters->colour || space != fourcc("GRAY")) &&
           (filters->jp2 == TRISTATE_ANY ||
            (filters->jp2 == TRISTATE_YES) == ((record->flags & RECORD_JP2) != 0));
}

bool filters_are_set(const HeaderFilters *filters) {
    return filters->device_class || filters->colorspace || filters->colour || filters->jp2 != TRISTATE_ANY;
}
