#include "daemon/facts/fact.h"

#include "base/text.h"

bool fact_is_advice(const Fact *fact) {
    return fact->origin == ORIGIN_INFERRED && streq(fact->name, NAME_MEDIA_TYPE);
}

const char *origin_name(Origin origin) {
    static const char *const names[] = {
        [ORIGIN_INFERRED] = "inferred",
        [ORIGIN_DECLARED] = "declared",
        [ORIGIN_ASSIGNED] = "assigned",
    };
    return names[origin];
}

void facts_add(const Registry *registry, Arena *arena, Facts *facts, Statement statement, Origin origin) {
    RegistryEntry entry = registry_entry_for(registry, arena, statement.name);
    ParsedValue parsed = {.value = "", .normal = ""};
    if (*statement.value)
        parsed = entry_parse_value(registry, arena, &entry, statement.value);

    FOREACH (fact, facts)
        if (fact->key == entry.key && streq(fact->normal, parsed.normal))
            return;

    Fact added = {
        .key = entry.key,
        .name = entry.name,
        .value = parsed.value,
        .normal = parsed.normal,
        .evidence = statement.evidence,
        .origin = origin,
        .role = entry.role,
    };
    LIST_PUSH(arena, facts, added);
}

static bool has_name_among_first(const Facts *facts, size_t count, Hash key) {
    for (size_t i = 0; i < count; i++)
        if (facts->items[i].key == key)
            return true;
    return false;
}

void facts_underlay(Arena *arena, Facts *facts, const Facts *lower) {
    size_t higher_count = facts->count;

    FOREACH (fact, lower)
        if (!has_name_among_first(facts, higher_count, fact->key))
            LIST_PUSH(arena, facts, *fact);
}

const Fact *facts_find(const Facts *facts, const char *name) {
    FOREACH (fact, facts)
        if (streq(fact->name, name))
            return fact;
    return NULL;
}
