#include "client/common/service.h"

#include "base/text.h"

#define BUSY_PAUSE_USEC 100000

IccmatchRequest *request_with_pairs(IccmatchMethod method, const Pairs *pairs) {
    IccmatchRequest *request = iccmatch_request_new(method);
    FOREACH (pair, pairs)
        iccmatch_request_add_pair(request, pair->name, pair->value);
    return request;
}

IccmatchRequest *request_with_pair(IccmatchMethod method, const char *name, const char *value) {
    return request_with_pairs(method, &(Pairs){&(Pair){name, value}, 1, 1});
}

IccmatchRequest *request_with_text(IccmatchMethod method, const char *text) {
    IccmatchRequest *request = iccmatch_request_new(method);
    iccmatch_request_add_text(request, text);
    return request;
}

void request_set_pairs(IccmatchRequest *request, const char *option, const Pairs *pairs) {
    FOREACH (pair, pairs)
        iccmatch_request_add_entry(request, option, pair->name, pair->value);
}

void request_set_objects(IccmatchRequest *request, const char *option, const Value *objects) {
    VALUE_FOREACH (object, objects) {
        iccmatch_request_add_object(request, option);
        VALUE_FOREACH (member, object->value)
            if (member->value)
                iccmatch_request_add_entry(request, option, member->key,
                                           value_to_text(objects->arena, member->value));
    }
}

static Span bytes_of(const IccmatchValue *value) {
    Span bytes;
    bytes.data = iccmatch_value_bytes(value, &bytes.size);
    return bytes;
}

/* By the public functions, since the library may be a shared one with another idea of a value. */
static const Value *copy_of(Arena *arena, const IccmatchValue *value) {
    IccmatchType type = iccmatch_value_type(value);
    if (type == ICCMATCH_BOOLEAN)
        return value_boolean(arena, iccmatch_value_integer(value));
    if (type == ICCMATCH_INTEGER)
        return value_integer(arena, iccmatch_value_integer(value));
    if (type == ICCMATCH_REAL)
        return value_real(arena, iccmatch_value_real(value));
    if (type == ICCMATCH_BYTES)
        return value_bytes(arena, bytes_of(value));
    if (type != ICCMATCH_ARRAY && type != ICCMATCH_OBJECT)
        return value_string(arena, iccmatch_value_string(value));
    Value *copy = type == ICCMATCH_ARRAY ? value_list(arena) : value_object(arena);
    for (size_t i = 0; i < iccmatch_value_count(value); i++)
        value_set(copy, arena_strdup(arena, iccmatch_value_key_at(value, i)),
                  copy_of(arena, iccmatch_value_at(value, i)));
    return copy;
}

static int call(IccmatchClient *client, Arena *arena, const IccmatchRequest *request, const Value **ret,
                Error *err) {
    _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = NULL;
    int r = iccmatch_call(client, request, &reply);
    if (r < 0)
        return error_set(err, r, "%s", iccmatch_client_error(client));
    if (ret)
        *ret = copy_of(arena, iccmatch_reply_value(reply));
    return arena_check(arena, err);
}

int question_ask(IccmatchClient *client, Arena *arena, IccmatchRequest *owned, const Value **ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = owned;
    return call(client, arena, request, ret, err);
}

int question_ask_all(IccmatchClient *client, Arena *arena, IccmatchRequest *owned, const Value **ret,
                     Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = owned;
    Value *all = value_list(arena);
    const Value *page;
    *ret = all;
    do {
        iccmatch_request_set_number(request, "offset", (uint32_t)value_count(all));
        int r = call(client, arena, request, &page, err);
        if (r < 0)
            return r;
        VALUE_FOREACH (item, page)
            value_append(all, item->value);
    } while (value_count(page) > 0);
    return 0;
}

int service_read_profile(IccmatchClient *client, const char *profile, Buffer *out, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = request_with_text(ICCMATCH_READ, profile);
    for (;;) {
        _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = NULL;
        iccmatch_request_set_number(request, "offset", (uint32_t)out->size);
        int r = iccmatch_call(client, request, &reply);
        if (r < 0)
            return error_set(err, r, "%s", iccmatch_client_error(client));

        Span piece = bytes_of(iccmatch_reply_value(reply));
        if (piece.size == 0 || out->failed)
            return buffer_check(out, err);
        buffer_add(out, piece.data, piece.size);
    }
}

int service_await(IccmatchClient *client, Arena *arena, const Value **ret, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_STATUS);
    int r;
    iccmatch_request_set_flag(request, "wait", true);
    while ((r = call(client, arena, request, ret, err)) == -EBUSY)
        usleep(BUSY_PAUSE_USEC);
    return r;
}

const Value *answer_of_none(Arena *arena) {
    Value *answer = value_object(arena);
    value_set_string(answer, "verdict", "none");
    value_set_list(answer, "matches");
    value_set_list(answer, "rejected");
    return answer;
}
