#include "client/common/registry-info.h"

#include "base/text.h"

static Strings strings_from_value(Arena *arena, const Value *list) {
    Strings strings = {0};
    VALUE_FOREACH (item, list)
        LIST_PUSH(arena, &strings, text_or(value_as_string(item->value), ""));
    return strings;
}

static RegistryValueInfo value_info_from_value(Arena *arena, const Value *object) {
    RegistryValueInfo info = {
        .value = value_get_string(object, "value"),
        .driver_labels = strings_from_value(arena, value_get(object, "labels")),
    };

    VALUE_FOREACH (option, value_get(object, "options"))
        if (option->key && value_as_string(option->value))
            LIST_PUSH(arena, &info.driver_options, (Pair){option->key, value_as_string(option->value)});
    return info;
}

RegistryInfos registry_infos_from_value(Arena *arena, const Value *list) {
    RegistryInfos entries = {0};

    VALUE_FOREACH (item, list) {
        RegistryInfo entry = {
            .name = value_get_string(item->value, "name"),
            .short_name = value_get_string(item->value, "short"),
            .aliases = strings_from_value(arena, value_get(value_get(item->value, "match"), "aliases")),
            .value = item->value,
        };

        VALUE_FOREACH (listed, value_get(item->value, "values"))
            LIST_PUSH(arena, &entry.values, value_info_from_value(arena, listed->value));
        LIST_PUSH(arena, &entries, entry);
    }
    return entries;
}

NormalisedFacts normalised_facts_from_value(Arena *arena, const Value *list) {
    NormalisedFacts facts = {0};

    VALUE_FOREACH (item, list) {
        NormalisedFact fact = {
            .name = value_get_string(item->value, "name"),
            .value = value_get_string(item->value, "value"),
            .normal = value_get_string(item->value, "normal"),
            .separator = value_get_string(item->value, "separator"),
            .display_name = value_get(item->value, "display_name"),
            .display_value = value_get(item->value, "display_value"),
        };
        LIST_PUSH(arena, &facts, fact);
    }
    return facts;
}
