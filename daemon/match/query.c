#include "daemon/match/query.h"

#include "base/text.h"
#include "base/watchdog.h"
#include "daemon/facts/statement.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/printer-name.h"

int query_resolve_name(Index *index, Arena *arena, const char *name, RegistryEntry *ret, Error *err) {
    *ret = registry_entry_for(index->registry, arena, statement_name(index->registry, arena, name));
    if (ret->data || index_has_term(index, term_name(ret->key)))
        return 0;
    return error_set(err, -EINVAL, "unknown name '%s'%s; 'iccmatch registry' lists the names%s",
                     text_excerpt(arena, name), registry_suggest(index->registry, arena, name),
                     registry_caveat(index->registry));
}

static Condition *find_condition(const Query *query, const char *name) {
    FOREACH (condition, &query->conditions)
        if (strcaseeq(condition->entry.name, name))
            return condition;
    return NULL;
}

/* color=RGB is no medium's colour. */
static int refuse_value(const Registry *registry, Arena *arena, const RegistryEntry *entry, const char *text,
                        Error *err) {
    VALUE_FOREACH (value, value_get(value_get(registry->filters, "colorspace"), "values"))
        if (is_upper(*value->key) && is_spelling(arena, text_squash(arena, text), value->key, value->value))
            return error_set(err, -EINVAL, "'%s' is no value of %s (did you mean colorspace=%s?); allowed: %s",
                             text_excerpt(arena, text), entry->short_name, value->key,
                             entry_describe_values(arena, entry));
    return entry_refuse(arena, entry, text, err);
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
    condition.asked = entry_parse_value(index->registry, arena, entry, text);
    /* AFP's way of leaving a field open. */
    if (!*condition.asked.value)
        return 0;
    /* A custom code is told from a typing error by a profile's having it. */
    if (!condition.asked.understood &&
        !index_has_term(index, term_equal(arena, entry, condition.asked.normal)) &&
        (entry->comparison == COMPARE_CODE || !entry_permits(entry, text))) {
        const char *meant = condition.asked.lookalike ? condition.asked.lookalike
                                                      : index_value_of_display(index, arena, entry->name, text);
        if (!meant)
            return refuse_value(index->registry, arena, entry, text, err);
        condition.asked = entry_parse_value(index->registry, arena, entry, meant);
    }

    const Condition *earlier = find_condition(query, entry->name);
    if (earlier && !streq(earlier->asked.normal, condition.asked.normal))
        return error_set(err, -EINVAL, "%s is asked for with two values, '%s' and '%s'", entry->short_name,
                         text_excerpt(arena, earlier->asked.value), text_excerpt(arena, text));
    if (!earlier)
        LIST_PUSH(arena, &query->conditions, condition);
    return 0;
}

/* Only those that a profile has a fact for, and under that very name: a driver's Quality is not colord's. */
static void add_driver_options(Index *index, Arena *arena, const Value *settings, Query *query) {
    VALUE_FOREACH (setting, settings) {
        const RegistryEntry *entry = registry_find(index->registry, arena, setting->key);
        const char *value = value_as_string(setting->value);
        if (isempty(value) || query->conditions.count + 1 >= CONDITIONS_MAX ||
            find_condition(query, setting->key) ||
            (entry ? !value_get(entry->data, "local")
                   : !index_has_term(index, term_name(name_key(arena, setting->key)))))
            continue;
        Condition condition = {.entry = registry_entry_for(index->registry, arena, setting->key)};
        condition.asked = entry_parse_value(index->registry, arena, &condition.entry, value);
        LIST_PUSH(arena, &query->conditions, condition);
    }
}

static const char *implication(const Registry *registry, Arena *arena, const Condition *type,
                               const char *name) {
    const char *implied = media_type_implies(registry, arena, type->asked.value, name);
    return implied || !type->label.value ? implied
                                         : media_type_implies(registry, arena, type->label.value, name);
}

static void add_implications(const Registry *registry, Arena *arena, const char *label, Query *query) {
    Condition *type = find_condition(query, NAME_MEDIA_TYPE);
    if (!type)
        return;
    if (!isempty(label) && strlen(label) <= ICC_STRING_MAX)
        type->label = entry_parse_value(registry, arena, &type->entry, label);
    const RegistryEntry *finish = registry_find(registry, arena, NAME_FINISH),
                        *quality = registry_find(registry, arena, NAME_QUALITY);
    const Condition *asked_finish = find_condition(query, NAME_FINISH);
    const char *implied = finish ? implication(registry, arena, type, NAME_FINISH) : NULL;
    /* A finish that is asked for outright replaces another that is only implied. */
    if (implied && (!asked_finish || streq(asked_finish->asked.normal, implied))) {
        type->finish = finish;
        type->implied_finish = entry_parse_value(registry, arena, finish, implied);
    }
    implied = quality && !find_condition(query, NAME_QUALITY)
                  ? media_type_implies(registry, arena, type->asked.value, NAME_QUALITY)
                  : NULL;
    if (implied)
        LIST_PUSH(arena, &query->conditions,
                  (Condition){.entry = *quality,
                              .asked = entry_parse_value(registry, arena, quality, implied),
                              .implied = true});
}

static void add_paper_finish(const Registry *registry, Arena *arena, Query *query) {
    Condition *paper = find_condition(query, NAME_PAPER);
    const RegistryEntry *finish =
        paper && !find_condition(query, NAME_FINISH) ? registry_find(registry, arena, NAME_FINISH) : NULL;
    const char *implied = finish ? paper_finish(arena, &registry->vocabulary, paper->asked.value) : NULL;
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

static void add_printer_of_parts(const Registry *registry, Arena *arena, Query *query) {
    Strings parts = {0};
    for (size_t i = 0; i < ELEMENTSOF(printer_part_names); i++) {
        const Condition *part = find_condition(query, printer_part_names[i]);
        if (part)
            LIST_PUSH(arena, &parts, part->asked.value);
    }
    if (parts.count == 0 || find_condition(query, NAME_PRINTER))
        return;
    ParsedValue asked = {.value = strings_join(arena, &parts, " "), .understood = true};
    asked.normal = printer_normalize(arena, &registry->vocabulary, asked.value, /* partial= */ true);
    LIST_PUSH(arena, &query->conditions,
              (Condition){
                  .entry = registry_entry_for(registry, arena, NAME_PRINTER), .asked = asked, .implied = true});
}

static bool is_device(const Condition *condition) {
    return streq(condition->entry.name, NAME_PRINTER) || streq(condition->entry.name, NAME_QUEUE);
}

static int compare_conditions(const void *first, const void *second) {
    const Condition *a = first, *b = second;
    int order = CMP(is_device(b), is_device(a));
    if (order == 0)
        order = CMP(a->entry.rank, b->entry.rank);
    return order != 0 ? order : strcasecmp(a->entry.name, b->entry.name);
}

int query_parse(Index *index, Arena *arena, const Value *conditions, const Value *options, Query *ret,
                Error *err) {
    bool ignore_unknown = value_get_integer(options, "ignore-unknown");
    Query query = {0};
    if (value_count(conditions) > CONDITIONS_MAX)
        return error_set(err, -E2BIG, "%zu conditions are over the limit of %d", value_count(conditions),
                         CONDITIONS_MAX);
    VALUE_FOREACH (member, conditions) {
        const char *name = member->key, *text = text_or(value_as_string(member->value), "");
        watchdog_feed();
        if (MAX(strlen(name), strlen(text)) > ICC_STRING_MAX)
            return error_set(err, -E2BIG, "a condition is over the limit of %zu KiB", ICC_STRING_MAX / KIB);
        const char *filter = registry_resolve(index->registry, arena, name)
                                 ? NULL
                                 : query_filter_name(index->registry, arena, name);
        int r = filter ? filters_add(index->registry, arena, filter, text, ignore_unknown, &query.filters, err)
                       : add_condition(index, arena, name, text_trim(arena, text), &query, err);
        if (r < 0 && !ignore_unknown)
            return arena->failed ? error_memory(err) : r;
    }
    add_driver_options(index, arena, value_get(options, "driver-options"), &query);
    add_implications(index->registry, arena, value_get_string(options, "media-label"), &query);
    add_paper_finish(index->registry, arena, &query);
    Condition *printer = find_condition(&query, NAME_PRINTER);
    if (printer)
        printer->aliases = printer_aliases_new(arena, &index->registry->vocabulary, printer->asked.normal);
    add_printer_of_parts(index->registry, arena, &query);
    LIST_SORT(&query.conditions, compare_conditions);
    FOREACH (condition, &query.conditions)
        query.device_count += is_device(condition);
    *ret = query;
    return arena_check(arena, err);
}
