#include "client/lib/reply.h"

#include "base/text.h"
#include "client/lib/cleanup.h"
#include "client/lib/descriptor.h"

_Static_assert((int)ICCMATCH_OBJECT == (int)VALUE_OBJECT && (int)ICCMATCH_STRING == (int)VALUE_STRING,
               "the public types are the internal ones");

/* These name the three results of Select and FindLinks. */
static const char *const answer_keys[] = {"verdict", "matches", "rejected"};

static int describe_read_error(int code, Error *err) {
    return error_set(err, code, "cannot read the service's reply: %s", strerror(-code));
}

static const Value *build_answer(Arena *arena, const Value *results) {
    Value *answer = value_object(arena);
    for (size_t i = 0; i < ELEMENTSOF(answer_keys); i++)
        value_set(answer, answer_keys[i], value_at(results, i));
    return answer;
}

static const Value *add_whole_report(Arena *arena, const Value *shortened, const Value *whole_report) {
    Value *report = value_object(arena);
    VALUE_FOREACH (member, shortened)
        value_set(report, member->key, member->value);
    value_set(report, "whole_report", whole_report);
    return report;
}

/* file_text is the content of the descriptor that ends the results, or NULL if there is none. */
static const Value *combine_results(Arena *arena, const Value *results, const Value *file_text) {
    size_t count = value_count(results);
    if (count == ELEMENTSOF(answer_keys))
        return build_answer(arena, results);

    bool is_export = count == 1 && file_text;
    if (is_export)
        return file_text;

    bool is_shortened_report = count == 2 && !isempty(value_as_string(file_text));
    if (is_shortened_report)
        return add_whole_report(arena, value_at(results, 0), file_text);

    return value_at(results, 0);
}

int reply_from_message(sd_bus_message *message, IccmatchReply **ret, Error *err) {
    _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = calloc(1, sizeof *reply);
    if (!reply)
        return error_memory(err);

    const Value *results;
    int r = wire_read(message, &reply->arena, &results);
    if (r < 0)
        return describe_read_error(r, err);

    const Value *file_text = NULL;
    if (text_has_suffix(sd_bus_message_get_signature(message, /* complete= */ true), "h")) {
        const Value *descriptor = value_at(results, value_count(results) - 1);
        r = wire_read_text(descriptor, /* limit= */ SIZE_MAX - 1, &reply->arena, &file_text, err);
        if (r < 0)
            return r;
    }

    reply->value = combine_results(&reply->arena, results, file_text);
    if (reply->arena.failed)
        return error_memory(err);

    *ret = TAKE(reply);
    return 0;
}

int reply_read_descriptor(sd_bus_message *message, Error *err) {
    int borrowed = -1;
    int r = sd_bus_message_read(message, "h", &borrowed);
    if (r < 0)
        return describe_read_error(r, err);

    int fd = descriptor_duplicate(borrowed);
    if (fd < 0)
        return describe_read_error(fd, err);
    return fd;
}

_public_ void iccmatch_reply_free(IccmatchReply *reply) {
    if (!reply)
        return;

    arena_done(&reply->arena);
    free(reply);
}

_public_ const IccmatchValue *iccmatch_reply_value(const IccmatchReply *reply) {
    return reply ? reply->value : NULL;
}

_public_ const char *iccmatch_reply_path(const IccmatchReply *reply) {
    const Value *answer = iccmatch_reply_value(reply);
    if (!text_in_list(value_get_string(answer, "verdict"), "exact closest"))
        return NULL;

    /* A chain is several files, none of which is the answer alone. */
    const Value *best = value_at(value_get(answer, "matches"), 0);
    if (value_get(best, "chain"))
        return NULL;

    return value_get_path(best);
}

_public_ IccmatchType iccmatch_value_type(const IccmatchValue *value) {
    return (IccmatchType)value_type(value);
}

_public_ size_t iccmatch_value_count(const IccmatchValue *array_or_object) {
    return value_count(array_or_object);
}

_public_ const IccmatchValue *iccmatch_value_at(const IccmatchValue *array_or_object, size_t position) {
    return value_at(array_or_object, position);
}

_public_ const char *iccmatch_value_key_at(const IccmatchValue *object, size_t position) {
    return position < value_count(object) ? value_members(object)[position].key : NULL;
}

_public_ const IccmatchValue *iccmatch_value_get(const IccmatchValue *object, const char *key) {
    return value_get(object, key);
}

_public_ const char *iccmatch_value_string(const IccmatchValue *value) {
    return value_as_string(value);
}

_public_ const uint8_t *iccmatch_value_bytes(const IccmatchValue *value, size_t *ret_size) {
    Span bytes = value_type(value) == VALUE_BYTES ? value->bytes : (Span){0};
    *ret_size = bytes.size;
    return bytes.data;
}

_public_ int64_t iccmatch_value_integer(const IccmatchValue *value) {
    return value_as_integer(value);
}

_public_ double iccmatch_value_real(const IccmatchValue *value) {
    return value_as_real(value, 0);
}

_public_ const char *iccmatch_value_path(const IccmatchValue *object) {
    return value_get_path(object);
}
