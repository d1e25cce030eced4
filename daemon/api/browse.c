/* The methods List, Get, Open and Read. */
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

/* Two calls with the same key page through the same list. */
static Hash listing_key(const Index *index, const HeaderFilters *filters) {
    const uint64_t state[] = {index->generation, filters->device_class, filters->colorspace, filters->colour,
                              filters->jp2};
    return hash_bytes(HASH_SEED, state, sizeof state);
}

/* Without conditions there is no ranking, and damaged profiles are listed too. */
static void list_by_path(MethodCall *call, const HeaderFilters *filters, Value *page) {
    Index *index = &call->catalog->index;
    ListPosition *last_page_end = &call->catalog->list_position;
    Hash key = listing_key(index, filters);
    size_t offset = call_offset(call);

    size_t position = 0;
    const char *start_after = "";
    bool can_resume =
        last_page_end->path && last_page_end->listing_key == key && last_page_end->offset <= offset;
    if (can_resume) {
        position = last_page_end->offset;
        start_after = arena_strdup(call->arena, last_page_end->path);
    }

    const char *last_path = NULL;
    _cleanup_(cursor_done) RecordCursor cursor = index_by_path(index, start_after, /* distinct= */ true);
    while (!call_page_is_full(call, page) && !call->arena->failed) {
        const IndexRecord *record = cursor_next(&cursor);
        if (!record)
            break;
        if (!filters_admit(filters, record) || position++ < offset)
            continue;

        last_path = arena_strdup(call->arena, record->path);
        add_profile(call, record->number, page);
    }
    if (!last_path || call->arena->failed)
        return;

    free(last_page_end->path);
    *last_page_end = (ListPosition){key, offset + value_count(page), strdup(last_path)};
}

static int list_by_rank(MethodCall *call, Query *query, Value *page, Error *err) {
    _cleanup_(arena_done) Arena ranking = {0};
    query->target = TARGET_BOTH;

    Selection selection;
    SelectionPolicy policy = {.wanted = SEARCH_EVERYTHING};
    int r = choose_profiles(&call->catalog->index, &ranking, query, policy, &selection, err);
    if (r < 0)
        return r;

    for (size_t i = call_offset(call); i < selection.matches.count && !call_page_is_full(call, page); i++)
        add_profile(call, selection.matches.items[i].number, page);
    return 0;
}

int api_list(MethodCall *call, Error *err) {
    Query query;
    int r = call_parse_query(call, value_at(call->arguments, 0), &query, err);
    if (r < 0)
        return r;

    Value *page = value_set_list(call->results, NULL);
    if (query.conditions.count > 0)
        return list_by_rank(call, &query, page, err);

    list_by_path(call, &query.filters, page);
    return 0;
}

static int error_not_readable(const IndexRecord *record, Error *err) {
    return error_set(err, -EACCES, "%s is not readable for you", record->path);
}

/* Reads the option "media", which has the keywords and labels of a driver's media types. */
static int read_driver_media(MethodCall *call, const char *printer, Pairs *ret, Error *err) {
    Pairs media = {0};
    bool has_long_name = strlen(printer) > KIB;
    VALUE_FOREACH (member, value_get(call->options, "media")) {
        Pair medium = {text_or(member->key, ""), text_or(value_as_string(member->value), "")};
        has_long_name |= strlen(medium.name) + strlen(medium.value) > KIB;
        LIST_PUSH(call->arena, &media, medium);
    }
    if (has_long_name || media.count > MEDIA_MAX)
        return error_set(err, -E2BIG, "a driver is over the limit of %d media, or of 1 KiB for a name",
                         MEDIA_MAX);

    *ret = media;
    return 0;
}

/* Says how the profile fits a printer, and which of the driver's media it should be used with. */
static int render_proposal(MethodCall *call, const IndexRecord *record, const char *printer, Value *object,
                           Error *err) {
    Pairs media;
    int r = read_driver_media(call, printer, &media, err);
    if (r < 0)
        return r;

    const Registry *registry = call->catalog->registry;
    MediumProposal proposal = propose_medium(registry, call->arena, &record->facts, printer, &media);
    Outcome printer_fit = propose_printer(registry, call->arena, &record->facts, printer);
    const Fact *ink = facts_find(&record->facts, NAME_INK);

    value_set_string(object, "printer", outcome_name(printer_fit));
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
        return error_not_readable(&record, err);

    Value *profile = value_append_object(call->results);
    render_profile(call, &record, profile);

    const char *printer = value_get_string(call->options, "printer");
    if (!printer)
        return 0;
    return render_proposal(call, &record, printer, value_set_object(profile, "proposal"), err);
}

/* Opens the profile that the first argument names, and leaves the descriptor in the call. */
static int open_profile(MethodCall *call, struct stat *ret_status, Error *err) {
    IndexRecord record;
    int r = reference_find(call, call_string(call, 0), &record, err);
    if (r < 0)
        return r;

    call->fd = file_open_regular(record.path, ret_status, err);
    if (call->fd < 0)
        return call->fd;

    /* The opened file is checked and not its path, which may by now lead elsewhere. */
    if (!user_may_read(call->caller, arena_printf(call->arena, "/proc/self/fd/%d", call->fd)))
        return error_not_readable(&record, err);

    if (file_stamp(ret_status) != record.stamp) {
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
    if (!bytes)
        return error_memory(err);

    r = file_read_at(call->fd, offset, bytes, size, err);
    if (r < 0)
        return r;

    value_append(call->results, value_bytes(call->arena, (Span){bytes, size}));
    return 0;
}
