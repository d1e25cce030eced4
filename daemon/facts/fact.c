#include "daemon/facts/fact.h"

#include "base/text.h"

bool fact_is_advice(const Fact *fact) {
    return fact->origin == ORIGIN_INFERRED && streq(fact->name, NAME_MEDIA_TYPE);
}

const char *origin_name(Origin origin) {
    static const char *const names[] = {NULL, "inferred", "declared", "assigned"};
    return names[origin];
}

void facts_add(const Registry *registry, Arena *arena, Facts *facts, Statement statement, Origin origin) {
    RegistryEntry entry = registry_entry_for(registry, arena, statement.name);
    ParsedValue reading = {.value = "", .normal = ""};
    if (*statement.value)
        reading = entry_parse_value(registry, arena, &entry, statement.value);
    FOREACH (fact, facts)
        if (fact->key == entry.key && streq(fact->normal, reading.normal))
            return;
    LIST_PUSH(arena, facts,
              (Fact){.key = entry.key,
                     .name = entry.name,
                     .value = reading.value,
                     .normal = reading.normal,
                     .evidence = statement.evidence,
                     .origin = origin,
                     .role = entry.role});
}

void facts_underlay(Arena *arena, Facts *facts, const Facts *lower) {
    size_t higher = facts->count;
    FOREACH (fact, lower) {
        bool hidden = false;
        for (size_t i = 0; i < higher && !hidden; i++)
            hidden = facts->items[i].key == fact->key;
        if (!hidden)
            LIST_PUSH(arena, facts, *fact);
    }
}

const Fact *facts_find(const Facts *facts, const char *name) {
    FOREACH (fact, facts)
        if (streq(fact->name, name))
            return fact;
    return NULL;
}
