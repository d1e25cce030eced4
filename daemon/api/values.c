/* Values: what a drop-down can still offer. */
#include "base/number.h"
#include "base/text.h"
#include "daemon/api/render-reply.h"
#include "daemon/facts/statement.h"
#include "daemon/match/choose.h"

#define MEMO_SIZE_MAX (512 * KIB)

typedef struct Offer {
    const char *value, *display, *order;
    int64_t count;
} Offer;

typedef struct Tally {
    Call *call;
    const char *filter; /* set if the name is a filter's */
    Entry entry;
    LIST(Offer) offers;
    Map by_normal;
} Tally;

/* NULL if the profile marks it as not for display. */
static const char *display_for(Tally *tally, const Record *record, const Fact *fact) {
    Call *call = tally->call;
    if (!fact->name)
        return fact->value;
    Details details = index_load_details(&call->catalog->index, call->arena, record);
    return display_of_fact(call, &details, fact);
}

static void count(Tally *tally, const Record *record, const Fact *fact) {
    Arena *arena = tally->call->arena;
    size_t position = tally->offers.count;
    if (!map_find(&tally->by_normal, fact->normal, &position)) {
        const char *display = arena_strdup(arena, display_for(tally, record, fact));
        if (!display)
            return;
        LIST_PUSH(arena, &tally->offers,
                  (Offer){arena_strdup(arena, fact->value), display, text_fold(arena, display), 0});
        if (!map_add(arena, &tally->by_normal, arena_strdup(arena, fact->normal), position))
            return;
    }
    if (tally->offers.items && position < tally->offers.count)
        tally->offers.items[position].count++;
}

static void count_record(Tally *tally, const Record *record) {
    _cleanup_(arena_done) Arena scratch = {0};
    const char *value = NULL;
    if (!tally->filter) {
        FOREACH (fact, &record->facts)
            if (fact->key == tally->entry.key)
                count(tally, record, fact);
    } else if (streq(tally->filter, "jp2"))
        value = record->flags & RECORD_JP2 ? "yes" : "no";
    else
        value = streq(tally->filter, "class") ? icc_class_name(&scratch, record->device_class)
                                              : icc_signature_text(&scratch, record->identity.colorspace);
    if (value)
        count(tally, record, &(Fact){.value = value, .normal = value});
}

/* A value's first profile must be read, for how it is written and shown. */
static bool count_known(Tally *tally, const Strings *normals) {
    size_t position;
    if (!normals)
        return false;
    FOREACH (normal, normals)
        if (!map_find(&tally->by_normal, *normal, NULL))
            return false;
    FOREACH (normal, normals)
        if (map_find(&tally->by_normal, *normal, &position) && position < tally->offers.count)
            tally->offers.items[position].count++;
    return true;
}

static int count_all(Tally *tally, Query *query, Error *err) {
    _cleanup_(arena_done) Arena ranking = {0};
    Index *index = &tally->call->catalog->index;
    bool links = streq(tally->filter, "class") || query->filters.device_class == fourcc("link");
    Choice choice;
    if (query->conditions.count == 0) {
        _cleanup_(cursor_done) Cursor cursor = index_by_path(index, "", /* distinct= */ true);
        for (const Record *record; (record = cursor_next(&cursor));)
            if (record_is_usable(record) && filters_admit(&query->filters, record) &&
                (links || !record_is_link(record)))
                count_record(tally, record);
        return 0;
    }
    query->target = links ? TARGET_BOTH : TARGET_PROFILES;
    query->noted = tally->filter ? 0 : tally->entry.key;
    int r = choose(index, &ranking, query, (Policy){.wanted = SEARCH_EVERYTHING}, &choice, err);
    for (size_t i = 0; r >= 0 && i < choice.matches.count; i++) {
        _cleanup_(arena_done) Arena scratch = {0};
        Record record;
        if (!count_known(tally, choice.matches.items[i].noted) &&
            index_load(index, &scratch, choice.matches.items[i].number, &record))
            count_record(tally, &record);
        r = arena_check(&scratch, err);
    }
    return r;
}

static int compare_offers(const void *first, const void *second) {
    const Offer *a = first, *b = second;
    double x, y;
    bool a_number = number_parse(a->value, &x), b_number = number_parse(b->value, &y);
    int order = a_number && b_number   ? CMP(x, y)
                : a_number != b_number ? CMP(b_number, a_number)
                                       : strverscmp(a->order, b->order);
    return order != 0 ? order : strcmp(a->value, b->value);
}

static int list_values(Call *call, Error *err) {
    const Registry *registry = call->catalog->registry;
    Tally tally = {.call = call, .filter = query_filter_name(registry, call->arena, call_string(call, 0))};
    Value *others = value_object(call->arena), *page = value_set_list(call->results, NULL);
    Query query;
    int r = tally.filter ? 0
                         : query_resolve_name(&call->catalog->index, call->arena, call_string(call, 0),
                                              &tally.entry, err);
    if (r < 0)
        return r;
    /* A drop-down's own choice does not narrow it. */
    VALUE_FOREACH (condition, value_at(call->arguments, 1))
        if (!strcaseeq(tally.filter ? query_filter_name(registry, call->arena, condition->key)
                                    : statement_name(registry, call->arena, condition->key),
                       text_or(tally.filter, tally.entry.name)))
            value_set(others, condition->key, condition->value);
    r = query_parse(&call->catalog->index, call->arena, others, call->options, &query, err);
    if (r >= 0)
        r = count_all(&tally, &query, err);
    if (r < 0)
        return r;

    LIST_SORT(&tally.offers, compare_offers);
    for (size_t i = call_offset(call), size = 0;
         i < tally.offers.count && value_count(page) < call_page_size(call) && size < REPLY_MAX / 2; i++) {
        Value *row = value_append_object(page);
        value_set_string(row, "value", tally.offers.items[i].value);
        value_set_string(row, "display", tally.offers.items[i].display);
        value_set_integer(row, "count", tally.offers.items[i].count);
        size += value_size(row);
    }
    return 0;
}

/* A dialog's first menus are always the same, and no condition narrows them. */
int api_values(Call *call, Error *err) {
    Memo *memo = &call->catalog->memo;
    if (value_count(value_at(call->arguments, 1)) > 0 || value_get(call->options, "driver-options"))
        return list_values(call, err);
    const char *question =
        arena_printf(call->arena, "%zu %zu %.64s\n%s", call_offset(call), call_page_size(call),
                     text_or(call_locale(call), ""), call_string(call, 0));
    if (call->arena->failed)
        return error_memory(err);
    if (memo->revision != call->catalog->index.revision || memo->arena.size > MEMO_SIZE_MAX ||
        memo->arena.failed) {
        arena_done(&memo->arena);
        memo->revision = call->catalog->index.revision;
        memo->answers = value_object(&memo->arena);
    }
    const Value *known = value_get(memo->answers, question);
    if (known) {
        value_append(call->results, known);
        return 0;
    }
    int r = list_values(call, err);
    if (r >= 0 && !call->arena->failed && value_size(call->results) < MEMO_SIZE_MAX / 4)
        value_set(memo->answers, arena_strdup(&memo->arena, question),
                  value_copy(&memo->arena, value_at(call->results, 0)));
    return r;
}
