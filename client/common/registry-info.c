#include "client/common/registry-info.h"

#include "base/text.h"
#include "client/common/profile-info.h"

OfferedValueInfo offered_value_from_value(const Value *object) {
    return (OfferedValueInfo){
        .value = value_get_string(object, "value"),
        .display = value_get_string(object, "display"),
        .profile_count = value_get_integer(object, "count"),
    };
}

/* A drop-in may give a list or a number where the built-in registry has a string. */
static const char *member_as_text(Arena *arena, const Value *object, const char *key) {
    return value_to_text(arena, value_get(object, key));
}

static const char *value_description(const Value *object) {
    const char *english = value_get_string(value_get(object, "display"), "en");
    if (english)
        return english;

    return text_or(value_get_string(object, "format"), value_get_string(object, "meaning"));
}

static RegistryValueInfo value_info_from_value(Arena *arena, const Value *object) {
    RegistryValueInfo info = {
        .value = value_get_string(object, "value"),
        .driver_labels = strings_from_value(arena, value_get(object, "labels")),
        .description = value_description(object),
        .aliases_text = member_as_text(arena, object, "aliases"),
        .near_text = member_as_text(arena, object, "near"),
    };

    VALUE_FOREACH (option, value_get(object, "options"))
        if (option->key && value_as_string(option->value))
            LIST_PUSH(arena, &info.driver_options, (Pair){option->key, value_as_string(option->value)});
    return info;
}

static RegistryInfo registry_info_from_value(Arena *arena, const Value *object) {
    const Value *match = value_get(object, "match");
    RegistryInfo entry = {
        .name = value_get_string(object, "name"),
        .short_name = value_get_string(object, "short"),
        .aliases = strings_from_value(arena, value_get(match, "aliases")),
        .rank = value_get_integer(match, "rank"),
        .registered = value_get_integer(object, "registered"),
        .deprecated = value_get_integer(object, "deprecated"),
        .label = member_as_text(arena, object, "label"),
        .meaning = member_as_text(arena, object, "meaning"),
        .owner = member_as_text(arena, object, "owner"),
        .changed = member_as_text(arena, object, "changed"),
        .category = member_as_text(arena, object, "category"),
        .restriction = member_as_text(arena, object, "restriction"),
        .registered_text = member_as_text(arena, object, "registered"),
        .unconfirmed = member_as_text(arena, object, "unconfirmed"),
        .translations = member_as_text(arena, object, "display"),
        .aliases_text = member_as_text(arena, match, "aliases"),
        .value = object,
    };

    VALUE_FOREACH (listed, value_get(object, "values"))
        LIST_PUSH(arena, &entry.values, value_info_from_value(arena, listed->value));
    return entry;
}

RegistryInfos registry_infos_from_value(Arena *arena, const Value *list) {
    RegistryInfos entries = {0};
    LIST_RESERVE(arena, &entries, value_count(list));

    VALUE_FOREACH (item, list)
        LIST_PUSH(arena, &entries, registry_info_from_value(arena, item->value));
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
