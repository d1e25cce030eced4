#include "daemon/facts/statement.h"

#include "base/text.h"
#include "daemon/facts/gather.h"
#include "icc/text-tag.h"

/* colord's Quality and the short name "quality" differ only in case, so the exact spelling is asked first. */
static const RegistryEntry *find_entry(const Registry *registry, Arena *arena, const char *name) {
    const RegistryEntry *entry = registry_find(registry, arena, name);
    return entry && streq(entry->name, name) ? entry : registry_resolve(registry, arena, name);
}

const char *statement_name(const Registry *registry, Arena *arena, const char *name) {
    const RegistryEntry *entry = find_entry(registry, arena, name);
    return entry ? entry->name : strcaseeq(name, NAME_PREFER) ? NAME_PREFER : text_trim(arena, name);
}

int statement_check(const Registry *registry, Arena *arena, const char *name, const char *value, bool force,
                    Statement *ret, Error *err) {
    name = text_trim(arena, name);
    value = text_trim(arena, value);
    const RegistryEntry *entry = find_entry(registry, arena, name);
    if (MAX(strlen(name), strlen(value)) > ICC_STRING_MAX)
        return error_set(err, -E2BIG, "a name or value is over the limit of %zu KiB", ICC_STRING_MAX / KIB);
    if (strcaseeq(name, NAME_PREFER)) {
        int preferred = text_to_boolean(text_fold(arena, value));
        if (preferred < 0)
            return error_set(err, -EINVAL, "prefer is 'yes' or 'no', not '%s'", text_excerpt(arena, value));
        *ret = (Statement){.name = NAME_PREFER, .value = preferred ? "yes" : "no"};
        return 0;
    }
    if (!entry && value_get(registry->filters, text_fold(arena, name)))
        return error_set(err, -EINVAL, "'%s' is read from the profile's header and cannot be set", name);
    if (!entry && (!force || !*name))
        return error_set(err, -EINVAL, "unknown name '%s'%s; 'iccmatch registry' lists the names",
                         text_excerpt(arena, name), registry_suggest(registry, arena, name));
    if (entry && *value) {
        ParsedValue reading = entry_parse_value(registry, arena, entry, value);
        const char *read = text_or(reading.lookalike, reading.value);
        if (!force && !entry_permits(entry, read))
            return entry_refuse(arena, entry, value, err);
        value = read;
    }
    *ret = (Statement){.name = entry ? entry->name : name, .value = value};
    return 0;
}
