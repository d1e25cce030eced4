/* The method Values, which lists what a drop-down can still offer for one name, given its other choices. */
#include "base/number.h"
#include "base/text.h"
#include "daemon/api/display-text.h"
#include "daemon/facts/statement.h"
#include "daemon/match/choose.h"

#define VALUES_CACHE_SIZE_MAX (512 * KIB)

typedef struct OfferedValue {
    const char *value, *display;
    const char *sort_key;
    int64_t profile_count;
} OfferedValue;

typedef struct ValueCounter {
    MethodCall *call;
    const char *filter;  /* the header filter that the name means; NULL if it means a fact */
    RegistryEntry entry; /* the fact that it means */
    LIST(OfferedValue) offers;
    Map positions; /* each offer's position, by its value's normal form */
} ValueCounter;

/* Returns NULL if the profile marks the value as not for display. */
static const char *display_of_offer(ValueCounter *counter, const IndexRecord *record, const Fact *fact) {
    if (counter->filter)
        return fact->value;

    MethodCall *call = counter->call;
    RecordDetails details = index_load_details(&call->catalog->index, call->arena, record);
    return display_of_fact(call, &details, fact);
}

/* Returns false if the value is not on offer. */
static bool count_if_offered(ValueCounter *counter, const char *normal) {
    size_t position;
    if (!map_find(&counter->positions, normal, &position))
        return false;

    if (position < counter->offers.count)
        counter->offers.items[position].profile_count++;
    return true;
}

static void count_value(ValueCounter *counter, const IndexRecord *record, const Fact *fact) {
    if (count_if_offered(counter, fact->normal))
        return;

    Arena *arena = counter->call->arena;
    const char *display = arena_strdup(arena, display_of_offer(counter, record, fact));
    if (!display)
        return;

    OfferedValue offer = {
        .value = arena_strdup(arena, fact->value),
        .display = display,
        .sort_key = text_fold(arena, display),
        .profile_count = 1,
    };
    map_add(arena, &counter->positions, arena_strdup(arena, fact->normal), counter->offers.count);
    LIST_PUSH(arena, &counter->offers, offer);
}

static const char *header_value(Arena *arena, const IndexRecord *record, const char *filter) {
    if (streq(filter, "jp2"))
        return record->flags & RECORD_JP2 ? "yes" : "no";
    if (streq(filter, "class"))
        return icc_class_name(arena, record->device_class);

    return icc_signature_text(arena, record->identity.colorspace);
}

/* Papers that share a profile may each have the same value, from different origins. */
static bool is_first_with_value(const Facts *facts, const Fact *fact) {
    for (const Fact *earlier = facts->items; earlier < fact; earlier++)
        if (earlier->key == fact->key && streq(earlier->normal, fact->normal))
            return false;
    return true;
}

/* With a list of normal forms, only those values count. The others belong to papers that do not fit. */
static void count_record(ValueCounter *counter, const IndexRecord *record, const Strings *only) {
    if (!counter->filter) {
        FOREACH (fact, &record->facts) {
            if (fact->key != counter->entry.key || !is_first_with_value(&record->facts, fact))
                continue;
            if (!only || strings_contain(only, fact->normal))
                count_value(counter, record, fact);
        }
        return;
    }

    _cleanup_(arena_done) Arena scratch = {0};
    const char *value = header_value(&scratch, record, counter->filter);
    if (value)
        count_value(counter, record, &(Fact){.value = value, .normal = value});
}

/* Counts a profile by the values that the search has collected, which saves loading it. Returns false if one of
 * them is new, since only the profile says how that is written and shown. */
static bool count_collected_values(ValueCounter *counter, const Strings *normals) {
    if (!normals)
        return false;

    FOREACH (normal, normals)
        if (!map_find(&counter->positions, *normal, NULL))
            return false;

    FOREACH (normal, normals)
        count_if_offered(counter, *normal);
    return true;
}

static void count_all_profiles(ValueCounter *counter, const HeaderFilters *filters, bool links_too) {
    Index *index = &counter->call->catalog->index;
    _cleanup_(cursor_done) RecordCursor cursor = index_by_path(index, "", /* distinct= */ true);

    for (const IndexRecord *record = cursor_next(&cursor); record; record = cursor_next(&cursor))
        if (record_is_usable(record) && filters_admit(filters, record) &&
            (links_too || !record_is_link(record)))
            count_record(counter, record, /* only= */ NULL);
}

static int count_matches(ValueCounter *counter, Query *query, bool links_too, Error *err) {
    Index *index = &counter->call->catalog->index;
    query->target = links_too ? TARGET_BOTH : TARGET_PROFILES;
    query->collected_name = counter->filter ? 0 : counter->entry.key;

    _cleanup_(arena_done) Arena ranking = {0};
    Selection selection;
    SelectionPolicy policy = {.wanted = SEARCH_EVERYTHING};
    int r = choose_profiles(index, &ranking, query, policy, &selection, err);
    if (r < 0)
        return r;

    FOREACH (match, &selection.matches) {
        if (count_collected_values(counter, match->collected_values))
            continue;

        _cleanup_(arena_done) Arena scratch = {0};
        IndexRecord record;
        if (index_load(index, &scratch, match->number, &record))
            count_record(counter, &record, match->collected_values);

        r = arena_check(&scratch, err);
        if (r < 0)
            return r;
    }
    return 0;
}

static int count_values(ValueCounter *counter, Query *query, Error *err) {
    bool links_too = streq(counter->filter, "class") || query->filters.device_class == fourcc("link");
    if (query->conditions.count > 0)
        return count_matches(counter, query, links_too, err);

    count_all_profiles(counter, &query->filters, links_too);
    return 0;
}

/* Numbers come first, by their size. Other values follow in the natural order of their display texts. */
static int compare_for_display(const OfferedValue *a, const OfferedValue *b) {
    double a_number, b_number;
    bool a_is_number = number_parse(a->value, &a_number);
    bool b_is_number = number_parse(b->value, &b_number);

    if (a_is_number && b_is_number)
        return CMP(a_number, b_number);
    if (a_is_number != b_is_number)
        return CMP(b_is_number, a_is_number);
    return strverscmp(a->sort_key, b->sort_key);
}

static int compare_offers(const void *first, const void *second) {
    const OfferedValue *a = first, *b = second;
    int order = compare_for_display(a, b);
    return order != 0 ? order : strcmp(a->value, b->value);
}

static bool is_counted_name(const ValueCounter *counter, const char *typed_name) {
    const Registry *registry = counter->call->catalog->registry;
    Arena *arena = counter->call->arena;
    if (counter->filter)
        return strcaseeq(query_filter_name(registry, arena, typed_name), counter->filter);

    return strcaseeq(statement_name(registry, arena, typed_name), counter->entry.name);
}

/* A drop-down's own choice must not narrow what it offers, so that is left out of the query. */
static int parse_other_conditions(const ValueCounter *counter, Query *ret, Error *err) {
    MethodCall *call = counter->call;
    Value *others = value_object(call->arena);
    VALUE_FOREACH (condition, value_at(call->arguments, 1))
        if (!is_counted_name(counter, condition->key))
            value_set(others, condition->key, condition->value);

    return call_parse_query(call, others, ret, err);
}

static void render_offers(const ValueCounter *counter) {
    MethodCall *call = counter->call;
    Value *page = value_set_list(call->results, NULL);
    size_t size = 0;

    for (size_t i = call_offset(call); i < counter->offers.count; i++) {
        if (value_count(page) >= call_page_size(call) || size >= REPLY_MAX / 2)
            break;

        const OfferedValue *offer = &counter->offers.items[i];
        Value *row = value_append_object(page);
        value_set_string(row, "value", offer->value);
        value_set_string(row, "display", offer->display);
        value_set_integer(row, "count", offer->profile_count);
        size += value_size(row);
    }
}

static int list_values(MethodCall *call, Error *err) {
    const char *name = call_string(call, 0);
    ValueCounter counter = {.call = call,
                            .filter = query_filter_name(call->catalog->registry, call->arena, name)};
    int r =
        counter.filter ? 0 : query_resolve_name(&call->catalog->index, call->arena, name, &counter.entry, err);
    if (r < 0)
        return r;

    Query query;
    r = parse_other_conditions(&counter, &query, err);
    if (r < 0)
        return r;

    r = count_values(&counter, &query, err);
    if (r < 0)
        return r;

    LIST_SORT(&counter.offers, compare_offers);
    render_offers(&counter);
    return 0;
}

static void empty_cache_if_unusable(ValuesCache *cache, const Index *index) {
    if (cache->revision == index->revision && cache->arena.size <= VALUES_CACHE_SIZE_MAX &&
        !cache->arena.failed)
        return;

    arena_done(&cache->arena);
    cache->revision = index->revision;
    cache->answers = value_object(&cache->arena);
}

static int list_values_through_cache(MethodCall *call, Error *err) {
    const char *key = arena_printf(call->arena, "%zu %zu %.64s\n%s", call_offset(call), call_page_size(call),
                                   text_or(call_locale(call), ""), call_string(call, 0));
    if (call->arena->failed)
        return error_memory(err);

    ValuesCache *cache = &call->catalog->values_cache;
    empty_cache_if_unusable(cache, &call->catalog->index);
    const Value *cached = value_get(cache->answers, key);
    if (cached) {
        value_append(call->results, cached);
        return 0;
    }

    int r = list_values(call, err);
    if (r < 0)
        return r;

    if (!call->arena->failed && value_size(call->results) < VALUES_CACHE_SIZE_MAX / 4)
        value_set(cache->answers, arena_strdup(&cache->arena, key),
                  value_copy(&cache->arena, value_at(call->results, 0)));
    return 0;
}

int api_values(MethodCall *call, Error *err) {
    /* Every dialog starts with the same menus, which no condition narrows and which take longest to make. */
    bool is_narrowed =
        value_count(value_at(call->arguments, 1)) > 0 || value_get(call->options, "driver-options");
    if (is_narrowed)
        return list_values(call, err);

    return list_values_through_cache(call, err);
}
