#include "daemon/registry/registry.h"

#include "base/text.h"
#include "daemon/registry/products.h"

Hash name_key(Arena *arena, const char *name) {
    return hash_text(HASH_SEED, text_fold(arena, name));
}

void registry_free(Registry *registry) {
    if (!registry)
        return;

    products_free(registry->vocabulary.products);
    patterns_free(registry->patterns);
    arena_done(&registry->arena);
    free(registry);
}

const RegistryEntry *registry_find(const Registry *registry, Arena *arena, const char *name) {
    size_t position;
    if (map_find(&registry->names, name, &position))
        return &registry->entries.items[position];
    if (map_find(&registry->names, text_fold(arena, name), &position))
        return &registry->entries.items[position];
    return NULL;
}

const RegistryEntry *registry_resolve(const Registry *registry, Arena *arena, const char *name) {
    size_t position;
    if (map_find(&registry->aliases, text_squash(arena, name), &position))
        return &registry->entries.items[position];
    return NULL;
}

RegistryEntry registry_entry_for(const Registry *registry, Arena *arena, const char *name) {
    const RegistryEntry *entry = registry_find(registry, arena, name);
    if (entry)
        return *entry;

    return (RegistryEntry){.name = name, .short_name = name, .key = name_key(arena, name), .rank = RANK_LAST};
}

Suggestion registry_find_nearest_name(const Registry *registry, const char *name) {
    Suggestion suggestion = {.typed = name};

    VALUE_FOREACH (filter, registry->filters)
        suggestion_offer(&suggestion, filter->key);
    FOREACH (entry, &registry->entries)
        suggestion_offer(&suggestion, entry->short_name);

    FOREACH (entry, &registry->entries) {
        suggestion_offer(&suggestion, entry->name);
        VALUE_FOREACH (alias, value_get(entry->match, "aliases"))
            suggestion_offer(&suggestion, value_as_string(alias->value));
    }
    return suggestion;
}

const char *registry_suggest(const Registry *registry, Arena *arena, const char *name) {
    Suggestion suggestion = registry_find_nearest_name(registry, name);
    return suggestion_text(arena, &suggestion);
}
