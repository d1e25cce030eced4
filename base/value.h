/* A value is the tree in which answers travel: from the matcher to D-Bus, and from there to tables and JSON.
 *
 * Values live in an arena. NULL is the null value, every function accepts it, and strings are always valid
 * UTF-8. Keys are borrowed. */
#pragma once

#include "base/arena.h"
#include "base/span.h"

typedef enum ValueType {
    VALUE_NULL,
    VALUE_BOOLEAN,
    VALUE_INTEGER,
    VALUE_REAL,
    VALUE_STRING,
    VALUE_BYTES,
    VALUE_LIST,
    VALUE_OBJECT,
} ValueType;

typedef struct IccmatchValue Value;

typedef struct ValueMember {
    const char *key; /* the key in an object; NULL in a list */
    const Value *value;
} ValueMember;

struct IccmatchValue {
    ValueType type;
    bool is_string_map; /* an object whose members are all strings, and which D-Bus may carry as a{ss} */
    Arena *arena;
    union {
        int64_t integer; /* an integer, or a boolean as 0 or 1 */
        double real;
        const char *string;
        Span bytes;
        LIST(ValueMember) members;
    };
};

const Value *value_boolean(Arena *arena, bool boolean);
const Value *value_integer(Arena *arena, int64_t integer);
const Value *value_real(Arena *arena, double real);
/* Copies the text, with \xNN for bytes that are not UTF-8. NULL gives the null value. */
const Value *value_string(Arena *arena, const char *text);
/* Makes a string without copying. The text must be valid UTF-8, and in the arena already. */
const Value *value_adopt_string(Arena *arena, const char *text);
const Value *value_bytes(Arena *arena, Span bytes);
const Value *value_strings(Arena *arena, const Strings *strings);
Value *value_list(Arena *arena);
Value *value_object(Arena *arena);

void value_append(Value *list, const Value *item);
/* These add a member without looking for an earlier one of that key. */
void value_set(Value *object, const char *key, const Value *value);
void value_set_string(Value *object, const char *key, const char *text);
void value_set_integer(Value *object, const char *key, int64_t integer);
void value_set_boolean(Value *object, const char *key, bool boolean);
Value *value_set_list(Value *object, const char *key);
Value *value_set_object(Value *object, const char *key);
Value *value_append_object(Value *list);
/* Sets "path", and "path_bytes" too when the name is not UTF-8. */
void value_set_path(Value *object, const char *path);

/* Returns a deep copy in another arena, keys included. */
const Value *value_copy(Arena *arena, const Value *value);

/* Returns an upper bound for the bytes that the value takes in a D-Bus message. */
size_t value_size(const Value *value);

ValueType value_type(const Value *value);
/* Returns the number of members in a list or an object, and 0 for any other value. */
size_t value_count(const Value *value);
const ValueMember *value_members(const Value *value);
const Value *value_at(const Value *value, size_t position);
/* Returns the first member with this key, or NULL. */
const Value *value_get(const Value *object, const char *key);

/* These return NULL, 0 or the fallback for a value of another type. */
const char *value_as_string(const Value *value);
int64_t value_as_integer(const Value *value);
double value_as_real(const Value *value, double fallback);
const char *value_get_string(const Value *object, const char *key);
int64_t value_get_integer(const Value *object, const char *key);

/* Returns the exact name that value_set_path() was given. */
const char *value_get_path(const Value *object);
/* Returns a scalar as text, or a container's members joined by commas. Null and bytes give NULL. */
const char *value_to_text(Arena *arena, const Value *value);

/* Loops over a list or an object, with `member` as a pointer to each Member. */
/* NOLINTBEGIN(bugprone-macro-parentheses): member is a name to declare */
#define VALUE_FOREACH(member, container)                                                                       \
    for (const ValueMember *member = value_members(container),                                                 \
                           *member##_end = member ? member + value_count(container) : NULL;                    \
         member != member##_end; member++)

/* NOLINTEND(bugprone-macro-parentheses) */
