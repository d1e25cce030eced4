#include "daemon/facts/declared.h"

#include "base/number.h"
#include "base/text.h"
#include "icc/profile.h"

#define VALUES_MAX 64

static void validate(Arena *arena, const RegistryEntry *entry, const char *name, const char *value,
                     Problems *problems) {
    if (!streq(name, entry->name))
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "name-misspelled",
                    "the name '{name}' is spelled {registry_name} in the registry, and other programs will "
                    "miss it; write it again with 'iccmatch tag'",
                    text_excerpt(arena, name), entry->name);
    if (!value && !entry_permits(entry, ""))
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "value-missing",
                    "{name} has no value; give it one with 'iccmatch tag'", entry->name);
    if (entry->deprecated)
        PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "name-deprecated",
                    "the name '{name}' is deprecated; remove it with '{command}'", entry->name,
                    arena_printf(arena, "iccmatch tag --remove %s", entry->name));
    if (value && !entry_permits(entry, value))
        PROBLEM_ADD(
            arena, problems, SEVERITY_WARNING, "value-not-in-registry",
            "'{value}' is no registry value of {name}; see '{command}' and correct it with 'iccmatch tag'",
            text_excerpt(arena, value), entry->name, arena_printf(arena, "iccmatch registry %s", entry->name));
}

static void report_unknown_name(const Registry *registry, Arena *arena, const char *name, Problems *problems) {
    if (!problems_have_room(arena, problems, SEVERITY_WARNING))
        return;

    Suggestion suggestion = registry_find_nearest_name(registry, name);
    Explanation explanation = EXPLAIN(arena, "name-not-in-registry", "the name '{name}' is not in the registry",
                                      text_excerpt(arena, name));
    if (suggestion.best)
        explanation_add_argument(arena, &explanation, "suggestion", suggestion.best);

    explanation.text = arena_printf(arena, "%s%s; a registry drop-in can define it", explanation.text,
                                    suggestion_text(arena, &suggestion));
    problems_append(arena, problems, SEVERITY_WARNING, explanation);
}

static void add_entry(const Registry *registry, Arena *arena, const IccDictEntry *item, Facts *facts,
                      Problems *problems) {
    const RegistryEntry *entry = registry_find(registry, arena, item->name);
    const char *value = text_trim(arena, text_or(item->value, ""));
    Strings values = {0};
    bool padded = entry && *value == '@';
    value = entry ? entry_unpadded(arena, entry, value) : value;
    if (padded && !*value)
        return;
    if (entry)
        validate(arena, entry, item->name, item->value ? value : NULL, problems);
    else
        report_unknown_name(registry, arena, item->name, problems);

    /* Several values are a list of numbers, or lines. */
    if (entry && entry->comparison == COMPARE_NUMBER && number_count_list(value) > 1)
        values = strings_split(arena, value, ",");
    else if (entry && entry->role != ROLE_NONE)
        values = strings_split(arena, value, "\n");
    else if (*value)
        LIST_PUSH(arena, &values, value);
    for (size_t i = 0; i < MIN(values.count, VALUES_MAX); i++)
        facts_add(registry, arena, facts,
                  (Statement){text_trim(arena, item->name), values.items[i], {.source = EVIDENCE_META_TAG}},
                  ORIGIN_DECLARED);
}

static const char *next_field(Arena *arena, const char **rest) {
    size_t length = strcspn(*rest, ".");
    const char *field = text_trim(arena, arena_strndup(arena, *rest, length));
    *rest += length + ((*rest)[length] == '.');
    return field;
}

static void add_qualifier(const Registry *registry, Arena *arena, const IccDict *meta, Facts *facts) {
    const char *qualifier = text_or(icc_dict_value(meta, "MAPPING_qualifier"), "");
    const char *format = text_or(icc_dict_value(meta, "MAPPING_format"), "ColorModel.MediaType.Resolution");
    for (size_t i = 0; *qualifier && i < 3; i++) {
        const char *value = next_field(arena, &qualifier), *name = next_field(arena, &format);
        const RegistryEntry *entry =
            registry_resolve(registry, arena, text_in_list(name, "OutputResolution") ? NAME_RESOLUTION : name);
        /* colord's own example calls the second field OutputMode and puts a media type there. */
        if (i == 1 && (!entry || !entry_parse_value(registry, arena, entry, value).understood))
            entry = registry_find(registry, arena, NAME_MEDIA_TYPE);
        if (entry && entry->role != ROLE_NONE && *value && !streq(value, "*") &&
            entry_parse_value(registry, arena, entry, value).understood)
            facts_add(registry, arena, facts,
                      (Statement){entry->name, value, evidence_from_fact("MAPPING_qualifier")},
                      ORIGIN_DECLARED);
    }
}

Facts declared_facts(const Registry *registry, Arena *arena, const IccDict *meta, Problems *problems) {
    Facts facts = {0}, mapped = {0};
    FOREACH (item, &meta->entries)
        if (!text_in_list(item->name, ICC_FORMER_IDS " " ICC_FORMER_HEADER_ID " " ICC_WRITTEN))
            add_entry(registry, arena, item, &facts, problems);
    const char *queue =
        startswith(text_trim(arena, text_or(icc_dict_value(meta, "MAPPING_device_id"), "")), "cups-");
    if (!isempty(queue))
        facts_add(registry, arena, &mapped,
                  (Statement){NAME_QUEUE, queue, evidence_from_fact("MAPPING_device_id")}, ORIGIN_DECLARED);
    add_qualifier(registry, arena, meta, &mapped);
    facts_underlay(arena, &facts, &mapped);
    return facts;
}
