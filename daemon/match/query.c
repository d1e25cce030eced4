#include "daemon/match/query.h"

#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/facts/statement.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/printer-name.h"

int query_resolve_name(Index *index, Arena *arena, const char *name, RegistryEntry *ret, Error *err) {
    *ret = registry_entry_for(index->registry, arena, statement_name(index->registry, arena, name));

    bool is_known = ret->data || index_has_term(index, term_name(ret->key));
    if (!is_known)
        return error_set(err, -EINVAL, "unknown name '%s'%s; 'iccmatch registry' lists the names%s",
                         text_excerpt(arena, name), registry_suggest(index->registry, arena, name),
                         registry_caveat(index->registry));
    return 0;
}

static Condition *find_condition(const Query *query, const char *name) {
    FOREACH (condition, &query->conditions)
        if (strcaseeq(condition->entry.name, name))
            return condition;
    return NULL;
}

static int refuse_value(const Registry *registry, Arena *arena, const RegistryEntry *entry, const char *text,
                        Error *err) {
    /* Whoever writes color=RGB means the colour space, and not the medium's colour. */
    const char *colorspace = filters_find_colorspace(registry, arena, text);
    if (colorspace)
        return error_set(err, -EINVAL, "'%s' is not a value of %s (did you mean colorspace=%s?); allowed: %s",
                         text_excerpt(arena, text), entry->short_name, colorspace,
                         entry_describe_values(arena, entry));

    return entry_refuse(arena, entry, text, err);
}

static bool is_known_value(Index *index, Arena *arena, const Condition *condition, const char *text) {
    const RegistryEntry *entry = &condition->entry;
    if (condition->asked.understood)
        return true;

    /* A value that some profile has is a custom code, and not a typing error. */
    if (index_has_term(index, term_equal(arena, entry, condition->asked.normal)))
        return true;

    return entry->comparison != COMPARE_CODE && entry_permits(entry, text);
}

/* Replaces the asked value by the code that differs from it only in case, or that profiles display in this way.
 */
static int correct_unknown_value(Index *index, Arena *arena, Condition *condition, const char *text,
                                 Error *err) {
    const char *meant = condition->asked.lookalike;
    if (!meant)
        meant = index_value_of_display(index, arena, condition->entry.name, text);
    if (!meant)
        return refuse_value(index->registry, arena, &condition->entry, text, err);

    condition->asked = entry_parse_value(index->registry, arena, &condition->entry, meant);
    return 0;
}

static int add_condition(Index *index, Arena *arena, const char *name, const char *text, Query *query,
                         Error *err) {
    Condition condition = {0};
    int r = query_resolve_name(index, arena, name, &condition.entry, err);
    if (r < 0)
        return r;

    const RegistryEntry *entry = &condition.entry;
    if (!*text)
        return error_set(err, -EINVAL, "%s is asked for without a value", entry->short_name);

    /* AFP leaves a field open by filling it with padding, which parses as an empty value. */
    condition.asked = entry_parse_value(index->registry, arena, entry, text);
    if (!*condition.asked.value)
        return 0;

    if (!is_known_value(index, arena, &condition, text)) {
        r = correct_unknown_value(index, arena, &condition, text, err);
        if (r < 0)
            return r;
    }

    const Condition *earlier = find_condition(query, entry->name);
    if (!earlier)
        LIST_PUSH(arena, &query->conditions, condition);
    else if (!streq(earlier->asked.normal, condition.asked.normal))
        return error_set(err, -EINVAL, "%s is asked for with two values, '%s' and '%s'", entry->short_name,
                         text_excerpt(arena, earlier->asked.value), text_excerpt(arena, text));
    return 0;
}

static int add_condition_or_filter(Index *index, Arena *arena, const char *name, const char *text,
                                   bool ignore_unknown, Query *query, Error *err) {
    const Registry *registry = index->registry;

    if (!registry_resolve(registry, arena, name)) {
        const char *filter = query_filter_name(registry, arena, name);
        if (filter)
            return filters_add(registry, arena, filter, text, ignore_unknown, &query->filters, err);
    }

    return add_condition(index, arena, name, text_trim(arena, text), query, err);
}

/* A driver's option counts if a profile has a fact under that very name, or if the registry has the name as a
 * local one. The standard names do not count, since a driver's Quality is not colord's. */
static bool is_driver_option_a_fact_name(Index *index, Arena *arena, const char *keyword) {
    const RegistryEntry *entry = registry_find(index->registry, arena, keyword);
    if (entry)
        return value_get(entry->data, "local") != NULL;

    return index_has_term(index, term_name(name_key(arena, keyword)));
}

static void add_driver_options(Index *index, Arena *arena, const Value *settings, Query *query) {
    VALUE_FOREACH (setting, settings) {
        const char *value = value_as_string(setting->value);
        bool has_room = query->conditions.count + 1 < CONDITIONS_MAX;
        if (isempty(value) || !has_room || find_condition(query, setting->key))
            continue;
        if (!is_driver_option_a_fact_name(index, arena, setting->key))
            continue;

        Condition condition = {.entry = registry_entry_for(index->registry, arena, setting->key)};
        condition.asked = entry_parse_value(index->registry, arena, &condition.entry, value);
        LIST_PUSH(arena, &query->conditions, condition);
    }
}

static void set_finish_of_media_type(const Registry *registry, Arena *arena, const Query *query,
                                     Condition *media_type) {
    const RegistryEntry *finish = registry_find(registry, arena, NAME_FINISH);
    if (!finish)
        return;

    const char *implied = media_type_implies(registry, arena, media_type->asked.value, NAME_FINISH);
    if (!implied && media_type->label.value)
        implied = media_type_implies(registry, arena, media_type->label.value, NAME_FINISH);
    if (!implied)
        return;

    /* A finish that is asked for outright replaces another that is only implied. */
    const Condition *asked_finish = find_condition(query, NAME_FINISH);
    if (asked_finish && !streq(asked_finish->asked.normal, implied))
        return;

    media_type->finish = finish;
    media_type->implied_finish = entry_parse_value(registry, arena, finish, implied);
}

static void add_quality_of_media_type(const Registry *registry, Arena *arena, const char *media_type,
                                      Query *query) {
    const RegistryEntry *quality = registry_find(registry, arena, NAME_QUALITY);
    if (!quality || find_condition(query, NAME_QUALITY))
        return;

    const char *implied = media_type_implies(registry, arena, media_type, NAME_QUALITY);
    if (!implied)
        return;

    ParsedValue asked = entry_parse_value(registry, arena, quality, implied);
    LIST_PUSH(arena, &query->conditions, (Condition){.entry = *quality, .asked = asked, .implied = true});
}

static void add_media_type_implications(const Registry *registry, Arena *arena, const char *label,
                                        Query *query) {
    Condition *media_type = find_condition(query, NAME_MEDIA_TYPE);
    if (!media_type)
        return;

    if (!isempty(label) && strlen(label) <= ICC_STRING_MAX)
        media_type->label = entry_parse_value(registry, arena, &media_type->entry, label);

    set_finish_of_media_type(registry, arena, query, media_type);
    add_quality_of_media_type(registry, arena, media_type->asked.value, query);
}

static void set_finish_of_paper(const Registry *registry, Arena *arena, Query *query) {
    Condition *paper = find_condition(query, NAME_PAPER);
    if (!paper || find_condition(query, NAME_FINISH))
        return;

    const RegistryEntry *finish = registry_find(registry, arena, NAME_FINISH);
    if (!finish)
        return;

    const char *implied = paper_finish(arena, &registry->vocabulary, paper->asked.value);
    if (!implied)
        return;

    paper->finish = finish;
    paper->implied_finish = entry_parse_value(registry, arena, finish, implied);
}

bool condition_is_printer_part(const Condition *condition) {
    for (size_t i = 0; i < ELEMENTSOF(printer_part_names); i++)
        if (streq(condition->entry.name, printer_part_names[i]))
            return true;
    return false;
}

/* Adds an implied printer condition, if the query has any of a printer's parts. */
static void add_printer_from_parts(const Registry *registry, Arena *arena, Query *query) {
    Strings parts = {0};
    for (size_t i = 0; i < ELEMENTSOF(printer_part_names); i++) {
        const Condition *part = find_condition(query, printer_part_names[i]);
        if (part)
            LIST_PUSH(arena, &parts, part->asked.value);
    }
    if (parts.count == 0)
        return;

    ParsedValue asked = {.value = strings_join(arena, &parts, " "), .understood = true};
    asked.normal = printer_normalize(arena, &registry->vocabulary, asked.value, /* partial= */ true);

    RegistryEntry entry = registry_entry_for(registry, arena, NAME_PRINTER);
    LIST_PUSH(arena, &query->conditions, (Condition){.entry = entry, .asked = asked, .implied = true});
}

static bool is_device_condition(const Condition *condition) {
    return streq(condition->entry.name, NAME_PRINTER) || streq(condition->entry.name, NAME_QUEUE);
}

static int compare_conditions(const void *first, const void *second) {
    const Condition *a = first;
    const Condition *b = second;

    int order = CMP(is_device_condition(b), is_device_condition(a));
    if (order == 0)
        order = CMP(a->entry.rank, b->entry.rank);
    if (order == 0)
        order = strcasecmp(a->entry.name, b->entry.name);
    return order;
}

static int add_callers_conditions(Index *index, Arena *arena, const Value *conditions, bool ignore_unknown,
                                  Query *query, Error *err) {
    if (value_count(conditions) > CONDITIONS_MAX)
        return error_set(err, -E2BIG, "%zu conditions are over the limit of %d", value_count(conditions),
                         CONDITIONS_MAX);

    VALUE_FOREACH (member, conditions) {
        watchdog_feed();

        const char *text = text_or(value_as_string(member->value), "");
        if (strlen(member->key) > ICC_STRING_MAX || strlen(text) > ICC_STRING_MAX)
            return error_set(err, -E2BIG, "a condition is over the limit of %zu KiB", ICC_STRING_MAX / KIB);

        int r = add_condition_or_filter(index, arena, member->key, text, ignore_unknown, query, err);
        if (r < 0 && !ignore_unknown)
            return arena->failed ? error_memory(err) : r;
    }
    return 0;
}

int query_parse(Index *index, Arena *arena, const Value *conditions, const Value *options, Query *ret,
                Error *err) {
    const Registry *registry = index->registry;
    bool ignore_unknown = value_get_integer(options, "ignore-unknown");

    Query query = {0};
    int r = add_callers_conditions(index, arena, conditions, ignore_unknown, &query, err);
    if (r < 0)
        return r;

    add_driver_options(index, arena, value_get(options, "driver-options"), &query);
    add_media_type_implications(registry, arena, value_get_string(options, "media-label"), &query);
    set_finish_of_paper(registry, arena, &query);

    Condition *printer = find_condition(&query, NAME_PRINTER);
    if (printer)
        printer->aliases = printer_aliases_new(arena, &registry->vocabulary, printer->asked.normal);
    else
        add_printer_from_parts(registry, arena, &query);

    LIST_SORT(&query.conditions, compare_conditions);
    FOREACH (condition, &query.conditions)
        if (is_device_condition(condition))
            query.device_count++;

    *ret = query;
    return arena_check(arena, err);
}
