/* The public face of values. */
#include "base/text.h"
#include "client/lib/internal.h"

_Static_assert((int)ICCMATCH_OBJECT == (int)VALUE_OBJECT && (int)ICCMATCH_STRING == (int)VALUE_STRING,
               "the public types are the internal ones");

_public_ void iccmatch_reply_free(IccmatchReply *reply) {
    if (reply)
        arena_done(&reply->arena);
    free(reply);
}

_public_ const IccmatchValue *iccmatch_reply_value(const IccmatchReply *reply) {
    return reply ? reply->value : NULL;
}

_public_ const char *iccmatch_reply_path(const IccmatchReply *reply) {
    const Value *answer = iccmatch_reply_value(reply), *best = value_at(value_get(answer, "matches"), 0);
    /* A chain is several files, none of which is the answer alone. */
    return text_in_list(value_get_string(answer, "verdict"), "exact closest") && !value_get(best, "chain")
               ? value_get_path(best)
               : NULL;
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
