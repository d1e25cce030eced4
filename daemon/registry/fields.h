/* Writes and reads the normal forms of printers and papers. A normal form is fields joined by '|', each a list
 * of words joined by blanks. Fields are compared in place, because that happens for every candidate of every
 * query. */
#pragma once

#include "base/arena.h"
#include "base/span.h"

/* A NULL field is written as an empty one. */
const char *fields_join(Arena *arena, const char *const fields[], size_t count);
void fields_split(const char *normal, Span fields[], size_t count);

bool field_equal(Span a, Span b);
bool field_has(Span field, unsigned letter);

static inline bool field_is_set(Span field) {
    return field.size > 0;
}

/* Returns whether both fields are set, and to different values. */
static inline bool fields_contradict(Span a, Span b) {
    return field_is_set(a) && field_is_set(b) && !field_equal(a, b);
}

/* Removes the first word from the list, and returns it. */
Span words_next(Span *words);

/* Appends a copy of each word that the list does not have yet. */
void words_append(Arena *arena, Strings *list, Span words);

/* Returns whether each word of `some` is among `all`. */
bool words_within(Span some, Span all);

/* Returns whether the two are equal when their blanks are left out. */
bool words_equal_squashed(Span a, Span b);

bool words_have_number(Span words);
