/* Values: what a drop-down can still offer. */
#include "base/number.h"
#include "base/text.h"
#include "daemon/api/display-text.h"
#include "daemon/facts/statement.h"
#include "daemon/match/choose.h"

#define VALUES_CACHE_SIZE_MAX (512 * KIB)

typedef struct OfferedValue {
    const char *value, *display, *order;
    int64_t count;
} OfferedValue;

typedef struct ValueCounter {
    MethodCall *call;
    const char *filter; /* set if the name is a filter's */
    RegistryEntry entry;
    LIST(OfferedValue) offers;
    Map by_normal;
} ValueCounter;

/* NULL if the profile marks it as not for display. */
static const char *display_for(ValueCounter *counter, const IndexRecord *record, const Fact *fact) {
    MethodCall *call = counter->call;
    if (!fact->name)
        return fact->value;
    RecordDetails details = index_load_details(&call->catalog->index, call->arena, record);
    return display_of_fact(call, &details, fact);
}

static void count(ValueCounter *counter, const IndexRecord *record, const Fact *fact) {
    Arena *arena = counter->call->arena;
    size_t position = counter->offers.count;
    if (!map_find(&counter->by_normal, fact->normal, &position)) {
        const char *display = arena_strdup(arena, display_for(counter, record, fact));
        if (!display)
            return;
        LIST_PUSH(arena, &counter->offers,
                  (OfferedValue){arena_strdup(arena, fact->value), display, text_fold(arena, display), 0});
        if (!map_add(arena, &counter->by_normal, arena_strdup(arena, fact->normal), position))
            return;
    }
    if (counter->offers.items && position < counter->offers.count)
        counter->offers.items[position].count++;
}

static void count_record(ValueCounter *counter, const IndexRecord *record) {
    _cleanup_(arena_done) Arena scratch = {0};
    const char *value = NULL;
    if (!counter->filter) {
        FOREACH (fact, &record->facts)
            if (fact->key == counter->entry.key)
                count(counter, record, fact);
    } else if (streq(counter->filter, "jp2"))
        value = record->flags & RECORD_JP2 ? "yes" : "no";
    else
        value = streq(counter->filter, "class") ? icc_class_name(&scratch, record->device_class)
                                                : icc_signature_text(&scratch, record->identity.colorspace);
    if (value)
        count(counter, record, &(Fact){.value = value, .normal = value});
}

/* A value's first profile must be read, for how it is written and shown. */
static bool count_known(ValueCounter *counter, const Strings *normals) {
    size_t position;
    if (!normals)
        return false;
    FOREACH (normal, normals)
        if (!map_find(&counter->by_normal, *normal, NULL))
            return false;
    FOREACH (normal, normals)
        if (map_find(&counter->by_normal, *normal, &position) && position < counter->offers.count)
            counter->offers.items[position].count++;
    return true;
}

static int count_all(ValueCounter *counter, Query *query, Error *err) {
    _cleanup_(arena_done) Arena ranking = {0};
    Index *index = &counter->call->catalog->index;
    bool links = streq(counter->filter, "class") || query->filters.device_class == fourcc("link");
    Selection selection;
    if (query->conditions.count == 0) {
        _cleanup_(cursor_done) RecordCursor cursor = index_by_path(index, "", /* distinct= */ true);
        for (const IndexRecord *record; (record = cursor_next(&cursor));)
            if (record_is_usable(record) && filters_admit(&query->filters, record) &&
                (links || !record_is_link(record)))
                count_record(counter, record);
        return 0;
    }
    query->target = links ? TARGET_BOTH : TARGET_PROFILES;
    query->collected_name = counter->filter ? 0 : counter->entry.key;
    int r = choose_profiles(index, &ranking, query, (SelectionPolicy){.wanted = SEARCH_EVERYTHING}, &selection,
                            err);
    for (size_t i = 0; r >= 0 && i < selection.matches.count; i++) {
        _cleanup_(arena_done) Arena scratch = {0};
        IndexRecord record;
        if (!count_known(counter, selection.matches.items[i].collected_values) &&
            index_load(index, &scratch, selection.matches.items[i].number, &record))
            count_record(counter, &record);
        r = arena_check(&scratch, err);
    }
    return r;
}

static int compare_offers(const void *first, const void *second) {
    const OfferedValue *a = first, *b = second;
    double x, y;
    bool a_number = number_parse(a->value, &x), b_number = number_parse(b->value, &y);
    int order = a_number && b_number   ? CMP(x, y)
                : a_number != b_number ? CMP(b_number, a_number)
                                       : strverscmp(a->order, b->order);
    return order != 0 ? order : strcmp(a->value, b->value);
}

static int list_values(MethodCall *call, Error *err) {
    const Registry *registry = call->catalog->registry;
    ValueCounter counter = {.call = call,
                            .filter = query_filter_name(registry, call->arena, call_string(call, 0))};
    Value *others = value_object(call->arena), *page = value_set_list(call->results, NULL);
    Query query;
    int r = counter.filter ? 0
                           : query_resolve_name(&call->catalog->index, call->arena, call_string(call, 0),
                                                &counter.entry, err);
    if (r < 0)
        return r;
    /* A drop-down's own choice does not narrow it. */
    VALUE_FOREACH (condition, value_at(call->arguments, 1))
        if (!strcaseeq(counter.filter ? query_filter_name(registry, call->arena, condition->key)
                                      : statement_name(registry, call->arena, condition->key),
                       text_or(counter.filter, counter.entry.name)))
            value_set(others, condition->key, condition->value);
    r = query_parse(&call->catalog->index, call->arena, others, call->options, &query, err);
    if (r >= 0)
        r = count_all(&counter, &query, err);
    if (r < 0)
        return r;

    LIST_SORT(&counter.offers, compare_offers);
    for (size_t i = call_offset(call), size = 0;
         i < counter.offers.count && value_count(page) < call_page_size(call) && size < REPLY_MAX / 2; i++) {
        Value *row = value_append_object(page);
        value_set_string(row, "value", counter.offers.items[i].value);
        value_set_string(row, "display", counter.offers.items[i].display);
        value_set_integer(row, "count", counter.offers.items[i].count);
        size += value_size(row);
    }
    return 0;
}

/* A dialog's first menus are always the same, and no condition narrows them. */
int api_values(MethodCall *call, Error *err) {
    ValuesCache *values_cache = &call->catalog->values_cache;
    if (value_count(value_at(call->arguments, 1)) > 0 || value_get(call->options, "driver-options"))
        return list_values(call, err);
    const char *question =
        arena_printf(call->arena, "%zu %zu %.64s\n%s", call_offset(call), call_page_size(call),
                     text_or(call_locale(call), ""), call_string(call, 0));
    if (call->arena->failed)
        return error_memory(err);
    if (values_cache->revision != call->catalog->index.revision ||
        values_cache->arena.size > VALUES_CACHE_SIZE_MAX || values_cache->arena.failed) {
        arena_done(&values_cache->arena);
        values_cache->revision = call->catalog->index.revision;
        values_cache->answers = value_object(&values_cache->arena);
    }
    const Value *known = value_get(values_cache->answers, question);
    if (known) {
        value_append(call->results, known);
        return 0;
    }
    int r = list_values(call, err);
    if (r >= 0 && !call->arena->failed && value_size(call->results) < VALUES_CACHE_SIZE_MAX / 4)
        value_set(values_cache->answers, arena_strdup(&values_cache->arena, question),
                  value_copy(&values_cache->arena, value_at(call->results, 0)));
    return r;
}
