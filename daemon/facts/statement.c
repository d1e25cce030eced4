#include "daemon/facts/statement.h"

#include "base/text.h"
#include "daemon/facts/gather.h"
#include "icc/text-tag.h"

/* colord's Quality and the short name "quality" differ only in case, so the exact spelling is tried first. */
static const RegistryEntry *find_typed_entry(const Registry *registry, Arena *arena, const char *name) {
    const RegistryEntry *entry = registry_find(registry, arena, name);
    if (entry && streq(entry->name, name))
        return entry;

    return registry_resolve(registry, arena, name);
}

const char *statement_name(const Registry *registry, Arena *arena, const char *name) {
    const RegistryEntry *entry = find_typed_entry(registry, arena, name);
    if (entry)
        return entry->name;
    if (strcaseeq(name, NAME_PREFER))
        return NAME_PREFER;
    return text_trim(arena, name);
}

static int check_prefer(Arena *arena, const char *value, Statement *ret, Error *err) {
    int preferred = text_to_boolean(text_fold(arena, value));
    if (preferred < 0)
        return error_set(err, -EINVAL, "prefer is 'yes' or 'no', not '%s'", text_excerpt(arena, value));

    *ret = (Statement){.name = NAME_PREFER, .value = preferred ? "yes" : "no"};
    return 0;
}

static int check_unregistered(const Registry *registry, Arena *arena, const char *name, const char *value,
                              bool force, Statement *ret, Error *err) {
    if (value_get(registry->filters, text_fold(arena, name)))
        return error_set(err, -EINVAL, "'%s' is read from the profile's header and cannot be set", name);
    if (!force || !*name)
        return error_set(err, -EINVAL, "unknown name '%s'%s; 'iccmatch registry' lists the names",
                         text_excerpt(arena, name), registry_suggest(registry, arena, name));

    *ret = (Statement){.name = name, .value = value};
    return 0;
}

static int check_registered(const Registry *registry, Arena *arena, const RegistryEntry *entry,
                            const char *value, bool force, Statement *ret, Error *err) {
    const char *stored = value;

    if (*value) {
        /* A person who types "ST" means the listed code "st", not a custom one. */
        ParsedValue parsed = entry_parse_value(registry, arena, entry, value);
        stored = text_or(parsed.lookalike, parsed.value);
        if (!force && !entry_permits(entry, stored))
            return entry_refuse(arena, entry, value, err);
    }

    *ret = (Statement){.name = entry->name, .value = stored};
    return 0;
}

int statement_check(const Registry *registry, Arena *arena, const char *name, const char *value, bool force,
                    Statement *ret, Error *err) {
    name = text_trim(arena, name);
    value = text_trim(arena, value);
    if (strlen(name) > ICC_STRING_MAX || strlen(value) > ICC_STRING_MAX)
        return error_set(err, -E2BIG, "a name or value is over the limit of %zu KiB", ICC_STRING_MAX / KIB);

    if (strcaseeq(name, NAME_PREFER))
        return check_prefer(arena, value, ret, err);

    const RegistryEntry *entry = find_typed_entry(registry, arena, name);
    if (!entry)
        return check_unregistered(registry, arena, name, value, force, ret, err);
    return check_registered(registry, arena, entry, value, force, ret, err);
}

Strings statements_values(Arena *arena, const Statements *statements, const char *name) {
    Strings values = {0};
    FOREACH (statement, statements)
        if (streq(statement->name, name))
            strings_add(arena, &values, statement->value);
    return values;
}

Strings statements_stated_values(Arena *arena, const Statements *statements, const char *name) {
    Strings values = {0};
    FOREACH (statement, statements)
        if (*statement->value && streq(statement->name, name))
            strings_add(arena, &values, statement->value);
    return values;
}

Strings statements_names(Arena *arena, const Statements *statements) {
    Strings names = {0};
    FOREACH (statement, statements)
        strings_add(arena, &names, statement->name);
    return names;
}

Statements statements_with(Arena *arena, const Statements *statements, const char *name,
                           const Strings *values) {
    Statements result = {0};
    FOREACH (statement, statements)
        if (!strcaseeq(statement->name, name))
            LIST_PUSH(arena, &result, *statement);

    FOREACH (value, values)
        LIST_PUSH(arena, &result, (Statement){.name = name, .value = *value});
    return result;
}

Statements statements_overlaid(Arena *arena, const Statements *lower, const Statements *higher) {
    Statements result = *lower;
    Strings names = statements_names(arena, higher);

    FOREACH (name, &names) {
        Strings values = statements_values(arena, higher, *name);
        result = statements_with(arena, &result, *name, &values);
    }
    return result;
}
