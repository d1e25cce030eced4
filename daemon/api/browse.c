/* List, Get, Open and Read. */
#include "base/file.h"
#include "base/text.h"
#include "daemon/api/access.h"
#include "daemon/api/reference.h"
#include "daemon/api/render-reply.h"
#include "daemon/match/choose.h"
#include "daemon/match/propose.h"

#define MEDIA_MAX 1024

static void add_profile(MethodCall *call, FileNumber number, Value *page) {
    IndexRecord record;
    if (!index_load(&call->catalog->index, call->arena, number, &record))
        return;
    if (user_may_read(call->caller, record.path))
        render_profile(call, &record, value_append_object(page));
    else
        render_summary(call, &record, value_append_object(page));
}

/* Without conditions there is no ranking, and damaged profiles are listed too. */
static void list_by_path(MethodCall *call, const HeaderFilters *filters, Value *page) {
    ListPosition *list_position = &call->catalog->list_position;
    const uint64_t state[] = {call->catalog->index.generation, filters->device_class, filters->colorspace,
                              filters->colour, filters->jp2};
    Hash listing_key = hash_bytes(HASH_SEED, state, sizeof state);
    bool resume = list_position->path && list_position->listing_key == listing_key &&
                  list_position->offset <= call_offset(call);
    size_t position = resume ? list_position->offset : 0;
    const char *last = NULL;
    _cleanup_(cursor_done) RecordCursor cursor =
        index_by_path(&call->catalog->index, resume ? arena_strdup(call->arena, list_position->path) : "",
                      /* distinct= */ true);
    for (const IndexRecord *record;
         !call_page_is_full(call, page) && !call->arena->failed && (record = cursor_next(&cursor));) {
        if (!filters_admit(filters, record) || position++ < call_offset(call))
            continue;
        last = arena_strdup(call->arena, record->path);
        add_profile(call, record->number, page);
    }
    if (!last || call->arena->failed)
        return;
    free(list_position->path);
    *list_position = (ListPosition){listing_key, call_offset(call) + value_count(page), strdup(last)};
}

int api_list(MethodCall *call, Error *err) {
    Value *page = value_set_list(call->results, NULL);
    Query query;
    Selection choice;
    int r = query_parse(&call->catalog->index, call->arena, value_at(call->arguments, 0), call->options, &query,
                        err);
    if (r < 0)
        return r;
    if (query.conditions.count == 0) {
        list_by_path(call, &query.filters, page);
        return 0;
    }
    _cleanup_(arena_done) Arena ranking = {0};
    query.target = TARGET_BOTH;
    r = choose_profiles(&call->catalog->index, &ranking, &query, (SelectionPolicy){.wanted = SEARCH_EVERYTHING},
                        &choice, err);
    for (size_t i = call_offset(call); r >= 0 && i < choice.matches.count && !call_page_is_full(call, page);
         i++)
        add_profile(call, choice.matches.items[i].number, page);
    return r;
}

static int refuse(const IndexRecord *record, Error *err) {
    return error_set(err, -EACCES, "%s is not readable for you", record->path);
}

static int add_proposal(MethodCall *call, const IndexRecord *record, const char *printer, Value *object,
                        Error *err) {
    const Registry *registry = call->catalog->registry;
    const Fact *ink = facts_find(&record->facts, NAME_INK);
    Pairs media = {0};
    bool fits = strlen(printer) <= KIB;
    VALUE_FOREACH (medium, value_get(call->options, "media")) {
        Pair choice = {text_or(medium->key, ""), text_or(value_as_string(medium->value), "")};
        fits &= strlen(choice.name) + strlen(choice.value) <= KIB;
        LIST_PUSH(call->arena, &media, choice);
    }
    if (!fits || media.count > MEDIA_MAX)
        return error_set(err, -E2BIG, "a driver is over the limit of %d media, or of 1 KiB for a name",
                         MEDIA_MAX);
    MediumProposal proposal = propose_medium(registry, call->arena, &record->facts, printer, &media);
    value_set_string(object, "printer",
                     outcome_name(propose_printer(registry, call->arena, &record->facts, printer)));
    value_set(object, "media", value_strings(call->arena, &proposal.media));
    value_set_string(object, "by", proposal.by);
    value_set_string(object, "finish", proposal.finish);
    value_set(object, "finishes", pairs_value(call->arena, &proposal.finishes));
    value_set_string(object, "ink", ink ? ink->value : NULL);
    return 0;
}

int api_get(MethodCall *call, Error *err) {
    IndexRecord record;
    int r = reference_find(call, call_string(call, 0), &record, err);
    if (r < 0)
        return r;
    if (!user_may_read(call->caller, record.path))
        return refuse(&record, err);
    Value *profile = value_append_object(call->results);
    const char *printer = value_get_string(call->options, "printer");
    render_profile(call, &record, profile);
    return printer ? add_proposal(call, &record, printer, value_set_object(profile, "proposal"), err) : 0;
}

/* The descriptor becomes the call's. */
static int open_profile(MethodCall *call, struct stat *ret_status, Error *err) {
    IndexRecord record;
    int r = reference_find(call, call_string(call, 0), &record, err);
    if (r < 0)
        return r;
    call->fd = file_open_regular(record.path, ret_status, err);
    if (call->fd < 0)
        return call->fd;
    /* What was opened is judged, since the path may by now lead elsewhere. */
    if (!user_may_read(call->caller, arena_printf(call->arena, "/proc/self/fd/%d", call->fd)))
        return refuse(&record, err);
    if (stamp_of(ret_status) != record.stamp) {
        path_queue_push(&call->catalog->changes.touched, record.path);
        return error_set(err, -EBUSY, "%s has just changed; ask again", record.path);
    }
    return 0;
}

int api_open(MethodCall *call, Error *err) {
    struct stat status;
    int r = open_profile(call, &status, err);
    if (r < 0)
        return r;

    value_append(call->results, value_integer(call->arena, call->fd));
    return 0;
}

int api_read(MethodCall *call, Error *err) {
    struct stat status;
    int r = open_profile(call, &status, err);
    if (r < 0)
        return r;

    size_t offset = MIN(call_offset(call), (size_t)status.st_size);
    size_t size = MIN((size_t)status.st_size - offset, READ_MAX);
    uint8_t *bytes = arena_alloc(call->arena, size + 1, 1);
    r = bytes ? file_read_at(call->fd, offset, bytes, size, err) : error_memory(err);
    if (r < 0)
        return r;

    value_append(call->results, value_bytes(call->arena, (Span){bytes, size}));
    return 0;
}
