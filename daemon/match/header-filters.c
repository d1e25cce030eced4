#include "daemon/match/header-filters.h"

#include "base/text.h"

/* Returns whether a text that has been through text_squash() is the name or one of its aliases. */
static bool is_spelling_of(Arena *arena, const char *squashed, const char *name, const Value *aliases) {
    VALUE_FOREACH (alias, aliases) {
        const char *spelling = text_or(value_as_string(alias->value), "");
        if (streq(squashed, text_squash(arena, spelling)))
            return true;
    }
    return strcaseeq(squashed, name);
}

const char *query_filter_name(const Registry *registry, Arena *arena, const char *name) {
    const char *squashed = text_squash(arena, name);

    VALUE_FOREACH (filter, registry->filters)
        if (is_spelling_of(arena, squashed, filter->key, value_get(filter->value, "aliases")))
            return filter->key;
    return NULL;
}

/* Returns an object that has the list of aliases for each value of the filter. */
static const Value *values_of_filter(const Registry *registry, const char *name) {
    return value_get(value_get(registry->filters, name), "values");
}

const char *filters_find_colorspace(const Registry *registry, Arena *arena, const char *text) {
    const char *squashed = text_squash(arena, text);

    VALUE_FOREACH (value, values_of_filter(registry, "colorspace")) {
        bool is_signature = is_upper(*value->key);
        if (is_signature && is_spelling_of(arena, squashed, value->key, value->value))
            return value->key;
    }
    return NULL;
}

static uint32_t signature_of(const char *text) {
    char padded[] = "    ";
    memcpy(padded, text, strnlen(text, sizeof padded - 1));
    return fourcc(padded);
}

static int set_filter(HeaderFilters *filters, const char *name, const ValueMember *value, bool keep_first,
                      Error *err) {
    if (streq(name, "jp2")) {
        filters->jp2 = streq(value->key, "yes") ? TRISTATE_YES : TRISTATE_NO;
        return 0;
    }
    if (streq(value->key, "color")) {
        filters->colour = true;
        return 0;
    }
    if (streq(value->key, "any"))
        return 0;

    uint32_t *field = &filters->colorspace;
    const char *signature_text = value->key;
    if (streq(name, "class")) {
        field = &filters->device_class;
        /* A class's first alias is its signature. */
        signature_text = text_or(value_as_string(value_at(value->value, 0)), value->key);
    }

    uint32_t signature = signature_of(signature_text);
    bool contradicts_earlier = *field != 0 && *field != signature;
    if (!contradicts_earlier)
        *field = signature;
    else if (!keep_first)
        return error_set(err, -EINVAL, "%s is asked for with two values", name);
    return 0;
}

static int refuse_filter_value(Arena *arena, const char *name, const char *text, const Value *values,
                               Error *err) {
    Suggestion suggestion = {.typed = text};
    Strings allowed = {0};

    VALUE_FOREACH (value, values) {
        suggestion_offer(&suggestion, value->key);
        LIST_PUSH(arena, &allowed, value->key);
    }

    return error_set(err, -EINVAL, "'%s' is not a value of %s%s; allowed: %s", text_excerpt(arena, text), name,
                     suggestion_text(arena, &suggestion), strings_join(arena, &allowed, ", "));
}

int filters_add(const Registry *registry, Arena *arena, const char *name, const char *text, bool ignore_unknown,
                HeaderFilters *filters, Error *err) {
    const char *squashed = text_squash(arena, text);
    const Value *values = values_of_filter(registry, name);

    VALUE_FOREACH (value, values)
        if (is_spelling_of(arena, squashed, value->key, value->value))
            return set_filter(filters, name, value, /* keep_first= */ ignore_unknown, err);

    if (ignore_unknown)
        return 0;
    return refuse_filter_value(arena, name, text, values, err);
}

bool filters_admit(const HeaderFilters *filters, const IndexRecord *record) {
    if (filters->device_class && filters->device_class != record->device_class)
        return false;

    /* A job asks for a link by the space that it delivers, which its header has in the PCS field. */
    uint32_t space = record_is_link(record) ? record->pcs : record->identity.colorspace;
    if (filters->colorspace && filters->colorspace != space)
        return false;
    if (filters->colour && space == fourcc("GRAY"))
        return false;

    Tristate jp2 = record->flags & RECORD_JP2 ? TRISTATE_YES : TRISTATE_NO;
    return filters->jp2 == TRISTATE_ANY || filters->jp2 == jp2;
}

bool filters_are_set(const HeaderFilters *filters) {
    return filters->device_class || filters->colorspace || filters->colour || filters->jp2 != TRISTATE_ANY;
}
