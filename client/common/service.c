#include "client/common/service.h"

#include "base/text.h"

#define BUSY_PAUSE_USEC 100000

int service_send(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, const Value **ret,
                 Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = owned;
    return service_call(service, arena, request, ret, err);
}

/* A page may hold fewer items than there are. A single best match has no next page, and chains come whole. */
static bool may_have_more_matches(const Answer *answer, size_t page_size, size_t wanted) {
    if (page_size == 0 || answer->matches.count == 0 || answer->matches.count >= wanted)
        return false;

    bool is_list = answer->matches.count > 1 || answer->verdict == ANSWER_AMBIGUOUS;
    return is_list && answer->matches.items[0].chain == 0;
}

int service_answer(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, uint32_t limit,
                   Answer *ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = owned;
    size_t wanted = limit > 0 ? limit : SIZE_MAX;
    Answer answer = {0};

    for (;;) {
        const Value *reply;
        int r = service_call(service, arena, request, &reply, err);
        if (r < 0)
            return r;

        Answer page = answer_from_value(arena, reply);
        answer.verdict = page.verdict;
        answer.rejected = page.rejected;

        size_t taken = MIN(page.matches.count, wanted - answer.matches.count);
        LIST_RESERVE(arena, &answer.matches, taken);
        for (size_t i = 0; i < taken; i++)
            LIST_PUSH(arena, &answer.matches, page.matches.items[i]);

        if (arena->failed || !may_have_more_matches(&answer, page.matches.count, wanted))
            break;
        iccmatch_request_set_number(request, "offset", (uint32_t)answer.matches.count);
    }

    *ret = answer;
    return arena_check(arena, err);
}

int service_get_profile(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, ProfileInfo *ret,
                        Error *err) {
    const Value *reply;
    int r = service_send(service, arena, owned, &reply, err);
    if (r < 0)
        return r;

    *ret = profile_info_from_value(arena, reply);
    return arena_check(arena, err);
}

int service_list_profiles(const ServiceProxy *service, Arena *arena, const Pairs *conditions, ProfileInfos *ret,
                          Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = request_with_pairs(ICCMATCH_LIST, conditions);
    *ret = (ProfileInfos){0};

    for (;;) {
        const Value *page;
        iccmatch_request_set_number(request, "offset", (uint32_t)ret->count);
        int r = service_call(service, arena, request, &page, err);
        if (r < 0)
            return r;
        if (value_count(page) == 0)
            return 0;

        VALUE_FOREACH (item, page)
            LIST_PUSH(arena, ret, profile_info_from_value(arena, item->value));
    }
}

int service_read_profile(const ServiceProxy *service, const char *profile, Buffer *out, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = request_with_text(ICCMATCH_READ, profile);

    while (!out->failed) {
        _cleanup_(arena_done) Arena scratch = {0};
        const Value *piece;
        iccmatch_request_set_number(request, "offset", (uint32_t)out->size);
        int r = service_call(service, &scratch, request, &piece, err);
        if (r < 0)
            return r;
        if (value_type(piece) != VALUE_BYTES || piece->bytes.size == 0)
            break;

        buffer_add(out, piece->bytes.data, piece->bytes.size);
    }
    return buffer_check(out, err);
}

int service_get_status(const ServiceProxy *service, Arena *arena, ServiceStatus *ret, Error *err) {
    const Value *reply;
    int r = service_send(service, arena, iccmatch_request_new(ICCMATCH_STATUS), &reply, err);
    if (r < 0)
        return r;

    *ret = service_status_from_value(arena, reply);
    return arena_check(arena, err);
}

int service_await_ready(const ServiceProxy *service, Arena *arena, ServiceStatus *ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_STATUS);
    iccmatch_request_set_flag(request, "wait", true);

    const Value *reply;
    int r = service_call(service, arena, request, &reply, err);
    while (r == -EBUSY) {
        usleep(BUSY_PAUSE_USEC);
        r = service_call(service, arena, request, &reply, err);
    }
    if (r < 0 || !ret)
        return r;

    *ret = service_status_from_value(arena, reply);
    return arena_check(arena, err);
}

int service_get_first_values(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned,
                             OfferedValueInfos *ret, Error *err) {
    const Value *page;
    int r = service_send(service, arena, owned, &page, err);
    if (r < 0)
        return r;

    *ret = (OfferedValueInfos){0};
    VALUE_FOREACH (item, page)
        LIST_PUSH(arena, ret, offered_value_from_value(item->value));
    return arena_check(arena, err);
}

int service_export(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, const char **ret,
                   Error *err) {
    const Value *reply;
    int r = service_send(service, arena, owned, &reply, err);
    if (r < 0)
        return r;

    *ret = text_or(value_as_string(reply), "");
    return 0;
}

int service_get_registry(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, RegistryInfos *ret,
                         Error *err) {
    const Value *reply;
    int r = service_send(service, arena, owned, &reply, err);
    if (r < 0)
        return r;

    *ret = registry_infos_from_value(arena, reply);
    return arena_check(arena, err);
}

int service_normalise(const ServiceProxy *service, Arena *arena, IccmatchRequest *owned, NormalisedFacts *ret,
                      Error *err) {
    const Value *reply;
    int r = service_send(service, arena, owned, &reply, err);
    if (r < 0)
        return r;

    *ret = normalised_facts_from_value(arena, reply);
    return arena_check(arena, err);
}

static int read_next_page(Pager *pager, Error *err) {
    arena_done(&pager->arena);
    pager->page = NULL;
    pager->position = 0;

    iccmatch_request_set_number(pager->request, "offset", pager->given);
    return service_call(pager->service, &pager->arena, pager->request, &pager->page, err);
}

int pager_next(Pager *pager, const Value **ret, Error *err) {
    if (pager->arena.failed)
        return error_memory(err);
    if (pager->limit > 0 && pager->given == pager->limit)
        return 0;

    if (pager->position == value_count(pager->page)) {
        int r = read_next_page(pager, err);
        if (r < 0)
            return r;
        if (value_count(pager->page) == 0)
            return 0;
    }

    *ret = value_at(pager->page, pager->position++);
    pager->given++;
    return 1;
}

void pager_done(Pager *pager) {
    iccmatch_request_free(pager->request);
    arena_done(&pager->arena);
}
