#include "base/value.h"

#include <inttypes.h>

#include "base/number.h"
#include "base/text.h"

/* A D-Bus variant takes at most this much for its signature, padding, and a number or a length. */
#define VARIANT_OVERHEAD 12
/* These bound what a key takes beside its text, and what a number or a container takes beyond a variant. */
#define KEY_OVERHEAD 12
#define ALIGNMENT_OVERHEAD 8

static Value *value_new(Arena *arena, Value content) {
    Value *value = arena_alloc(arena, 1, sizeof *value);
    if (!value)
        return NULL;

    *value = content;
    value->arena = arena;
    return value;
}

const Value *value_boolean(Arena *arena, bool boolean) {
    return value_new(arena, (Value){.type = VALUE_BOOLEAN, .integer = boolean});
}

const Value *value_integer(Arena *arena, int64_t integer) {
    return value_new(arena, (Value){.type = VALUE_INTEGER, .integer = integer});
}

const Value *value_real(Arena *arena, double real) {
    return value_new(arena, (Value){.type = VALUE_REAL, .real = real});
}

const Value *value_adopt_string(Arena *arena, const char *text) {
    return value_new(arena, (Value){.type = VALUE_STRING, .string = text});
}

const Value *value_string(Arena *arena, const char *text) {
    if (!text)
        return NULL;

    const char *valid_text = text_escape_invalid(arena, text);
    return value_adopt_string(arena, arena_strdup(arena, valid_text));
}

const Value *value_bytes(Arena *arena, Span bytes) {
    /* The terminator lets a path be used in place. */
    uint8_t *copy = arena_alloc(arena, bytes.size + 1, 1);
    if (!copy)
        return NULL;

    if (bytes.data)
        memcpy(copy, bytes.data, bytes.size);
    return value_new(arena, (Value){.type = VALUE_BYTES, .bytes = {copy, bytes.size}});
}

const Value *value_strings(Arena *arena, const Strings *strings) {
    Value *list = value_list(arena);
    FOREACH (item, strings)
        value_append(list, value_string(arena, *item));

    return list;
}

Value *value_list(Arena *arena) {
    return value_new(arena, (Value){.type = VALUE_LIST, .members = {0}});
}

Value *value_object(Arena *arena) {
    return value_new(arena, (Value){.type = VALUE_OBJECT, .members = {0}});
}

void value_set(Value *object, const char *key, const Value *value) {
    if (object)
        LIST_PUSH(object->arena, &object->members, (ValueMember){key, value});
}

void value_append(Value *list, const Value *item) {
    value_set(list, NULL, item);
}

void value_set_string(Value *object, const char *key, const char *text) {
    if (object)
        value_set(object, key, value_string(object->arena, text));
}

void value_set_integer(Value *object, const char *key, int64_t integer) {
    if (object)
        value_set(object, key, value_integer(object->arena, integer));
}

void value_set_boolean(Value *object, const char *key, bool boolean) {
    if (object)
        value_set(object, key, value_boolean(object->arena, boolean));
}

Value *value_set_list(Value *object, const char *key) {
    if (!object)
        return NULL;

    Value *list = value_list(object->arena);
    value_set(object, key, list);
    return list;
}

Value *value_set_object(Value *object, const char *key) {
    if (!object)
        return NULL;

    Value *inner = value_object(object->arena);
    value_set(object, key, inner);
    return inner;
}

Value *value_append_object(Value *list) {
    return value_set_object(list, NULL);
}

void value_set_path(Value *object, const char *path) {
    value_set_string(object, "path", path);
    if (object && path && !utf8_is_valid(path))
        value_set(object, "path_bytes", value_bytes(object->arena, span_of_text(path)));
}

ValueType value_type(const Value *value) {
    return value ? value->type : VALUE_NULL;
}

static bool is_container(const Value *value) {
    return value && (value->type == VALUE_LIST || value->type == VALUE_OBJECT);
}

const Value *value_copy(Arena *arena, const Value *value) {
    if (!value)
        return NULL;
    if (value->type == VALUE_STRING)
        return value_string(arena, value->string);
    if (value->type == VALUE_BYTES)
        return value_bytes(arena, value->bytes);
    if (!is_container(value))
        return value_new(arena, *value);

    Value *copy = value->type == VALUE_LIST ? value_list(arena) : value_object(arena);
    VALUE_FOREACH (member, value)
        value_set(copy, arena_strdup(arena, member->key), value_copy(arena, member->value));
    return copy;
}

size_t value_size(const Value *value) {
    if (value_type(value) == VALUE_STRING)
        return VARIANT_OVERHEAD + strlen(value->string);
    if (value_type(value) == VALUE_BYTES)
        return VARIANT_OVERHEAD + value->bytes.size;

    size_t size = VARIANT_OVERHEAD + ALIGNMENT_OVERHEAD;
    VALUE_FOREACH (member, value) {
        if (member->key)
            size += KEY_OVERHEAD + strlen(member->key);
        size += value_size(member->value);
    }
    return size;
}

size_t value_count(const Value *value) {
    return is_container(value) ? value->members.count : 0;
}

const ValueMember *value_members(const Value *value) {
    return is_container(value) ? value->members.items : NULL;
}

const Value *value_at(const Value *value, size_t position) {
    if (position >= value_count(value))
        return NULL;

    return value->members.items[position].value;
}

const Value *value_get(const Value *object, const char *key) {
    VALUE_FOREACH (member, object)
        if (streq(member->key, key))
            return member->value;

    return NULL;
}

const char *value_as_string(const Value *value) {
    return value_type(value) == VALUE_STRING ? value->string : NULL;
}

int64_t value_as_integer(const Value *value) {
    if (value_type(value) == VALUE_INTEGER || value_type(value) == VALUE_BOOLEAN)
        return value->integer;

    return 0;
}

double value_as_real(const Value *value, double fallback) {
    if (value_type(value) == VALUE_INTEGER)
        return (double)value->integer;
    if (value_type(value) == VALUE_REAL)
        return value->real;

    return fallback;
}

const char *value_get_string(const Value *object, const char *key) {
    return value_as_string(value_get(object, key));
}

int64_t value_get_integer(const Value *object, const char *key) {
    return value_as_integer(value_get(object, key));
}

const char *value_get_path(const Value *object) {
    const Value *bytes = value_get(object, "path_bytes");
    if (value_type(bytes) == VALUE_BYTES)
        return (const char *)bytes->bytes.data;

    return value_get_string(object, "path");
}

static const char *members_to_text(Arena *arena, const Value *container) {
    Strings texts = {0};
    VALUE_FOREACH (member, container) {
        const char *text = text_or(value_to_text(arena, member->value), "");
        if (member->key)
            text = arena_printf(arena, "%s=%s", member->key, text);
        LIST_PUSH(arena, &texts, text);
    }

    return strings_join(arena, &texts, ", ");
}

const char *value_to_text(Arena *arena, const Value *value) {
    switch (value_type(value)) {
    case VALUE_BOOLEAN:
        return value->integer ? "true" : "false";
    case VALUE_INTEGER:
        return arena_printf(arena, "%" PRId64, value->integer);
    case VALUE_REAL:
        return number_format(arena, value->real);
    case VALUE_STRING:
        return value->string;
    case VALUE_LIST:
    case VALUE_OBJECT:
        return members_to_text(arena, value);
    default:
        return NULL;
    }
}
