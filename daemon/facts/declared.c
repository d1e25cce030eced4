#include "daemon/facts/declared.h"

#include "base/number.h"
#include "base/text.h"
#include "icc/profile.h"

#define VALUES_PER_ENTRY_MAX 64

/* colord's qualifier has three fields, such as "RGB.Glossy.600dpi". Its format says what they are. */
#define QUALIFIER_FIELD_COUNT 3
#define QUALIFIER_MEDIA_FIELD 1
#define DEFAULT_QUALIFIER_FORMAT "ColorModel.MediaType.Resolution"

/* `name` is as the profile spells it, and `value` is NULL for an entry without one. */
static void report_rule_violations(Arena *arena, const RegistryEntry *entry, const char *name,
                                   const char *value, Problems *problems) {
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
            "'{value}' is not a registry value of {name}; see '{command}' and correct it with 'iccmatch tag'",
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

/* A text may hold several values: a list of numbers, or lines if the name has a role. `entry` may be NULL. */
static Strings split_values(Arena *arena, const RegistryEntry *entry, const char *text) {
    if (entry && entry->comparison == COMPARE_NUMBER && number_count_list(text) > 1)
        return strings_split(arena, text, ",");
    if (entry && entry->role != ROLE_NONE)
        return strings_split(arena, text, "\n");

    Strings values = {0};
    if (*text)
        LIST_PUSH(arena, &values, text);
    return values;
}

static void add_meta_entry(const Registry *registry, Arena *arena, const IccDictEntry *item, Facts *facts,
                           Problems *problems) {
    const RegistryEntry *entry = registry_find(registry, arena, item->name);
    const char *text = text_trim(arena, text_or(item->value, ""));

    if (entry) {
        const char *unpadded = entry_unpadded(arena, entry, text);
        bool is_only_padding = *text && !*unpadded;
        if (is_only_padding)
            return;

        text = unpadded;
        report_rule_violations(arena, entry, item->name, item->value ? text : NULL, problems);
    } else {
        report_unknown_name(registry, arena, item->name, problems);
    }

    Strings values = split_values(arena, entry, text);
    for (size_t i = 0; i < MIN(values.count, VALUES_PER_ENTRY_MAX); i++) {
        Statement statement = {text_trim(arena, item->name), values.items[i], {.source = EVIDENCE_META_TAG}};
        facts_add(registry, arena, facts, statement, ORIGIN_DECLARED);
    }
}

/* colord calls the device of a CUPS queue "cups-QUEUE". */
static void add_colord_queue(const Registry *registry, Arena *arena, const IccDict *meta, Facts *facts) {
    const char *device_id = text_trim(arena, text_or(icc_dict_value(meta, "MAPPING_device_id"), ""));
    const char *queue = startswith(device_id, "cups-");
    if (isempty(queue))
        return;

    Statement statement = {NAME_QUEUE, queue, evidence_from_fact("MAPPING_device_id")};
    facts_add(registry, arena, facts, statement, ORIGIN_DECLARED);
}

/* Returns the text up to the next dot, and advances past that dot. */
static const char *next_qualifier_field(Arena *arena, const char **rest) {
    size_t length = strcspn(*rest, ".");
    const char *field = text_trim(arena, arena_strndup(arena, *rest, length));

    *rest += length;
    if (**rest == '.')
        (*rest)++;
    return field;
}

static bool is_value_of(const Registry *registry, Arena *arena, const RegistryEntry *entry, const char *value) {
    return entry && entry_parse_value(registry, arena, entry, value).understood;
}

/* Returns the entry that a field of the qualifier gives a value for, or NULL. */
static const RegistryEntry *find_qualifier_entry(const Registry *registry, Arena *arena, size_t position,
                                                 const char *field_name, const char *value) {
    if (strcaseeq(field_name, "OutputResolution"))
        field_name = NAME_RESOLUTION;

    const RegistryEntry *entry = registry_resolve(registry, arena, field_name);
    if (is_value_of(registry, arena, entry, value))
        return entry;
    if (position != QUALIFIER_MEDIA_FIELD)
        return NULL;

    /* colord's own example calls the second field OutputMode and puts a media type there. */
    entry = registry_find(registry, arena, NAME_MEDIA_TYPE);
    return is_value_of(registry, arena, entry, value) ? entry : NULL;
}

static void add_colord_qualifier(const Registry *registry, Arena *arena, const IccDict *meta, Facts *facts) {
    const char *qualifier = text_or(icc_dict_value(meta, "MAPPING_qualifier"), "");
    const char *format = text_or(icc_dict_value(meta, "MAPPING_format"), DEFAULT_QUALIFIER_FORMAT);

    for (size_t i = 0; *qualifier && i < QUALIFIER_FIELD_COUNT; i++) {
        const char *value = next_qualifier_field(arena, &qualifier);
        const char *field_name = next_qualifier_field(arena, &format);
        if (!*value || streq(value, "*"))
            continue;

        const RegistryEntry *entry = find_qualifier_entry(registry, arena, i, field_name, value);
        if (!entry || entry->role == ROLE_NONE)
            continue;

        Statement statement = {entry->name, value, evidence_from_fact("MAPPING_qualifier")};
        facts_add(registry, arena, facts, statement, ORIGIN_DECLARED);
    }
}

/* 'iccmatch tag' keeps its own records in these entries, which are no facts. */
static bool is_tagging_record(const char *name) {
    return text_in_list(name, ICC_FORMER_IDS " " ICC_FORMER_HEADER_ID " " ICC_WRITTEN);
}

Facts declared_facts(const Registry *registry, Arena *arena, const IccDict *meta, Problems *problems) {
    Facts facts = {0};
    FOREACH (item, &meta->entries)
        if (!is_tagging_record(item->name))
            add_meta_entry(registry, arena, item, &facts, problems);

    /* colord's mapping counts only for the names that have no entry of their own. */
    Facts from_colord = {0};
    add_colord_queue(registry, arena, meta, &from_colord);
    add_colord_qualifier(registry, arena, meta, &from_colord);
    facts_underlay(arena, &facts, &from_colord);

    return facts;
}
