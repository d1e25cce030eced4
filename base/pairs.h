/* Keeps lists of NAME=VALUE pairs, such as a client's conditions and facts, or an explanation's arguments. */
#pragma once

#include "base/value.h"

typedef struct Pair {
    const char *name, *value;
} Pair;

typedef LIST(Pair) Pairs;

/* Returns the list with a pair added or replaced, or unchanged if value is NULL. The original list is left as
 * it is. */
Pairs pairs_with(Arena *arena, const Pairs *pairs, const char *name, const char *value);
/* Returns the value of the first pair with this name, or NULL. */
const char *pairs_find(const Pairs *pairs, const char *name);
/* Returns the distinct values of the pairs with this name. */
Strings pairs_find_all(Arena *arena, const Pairs *pairs, const char *name);
/* Formats the pairs for people, as in: finish=matte paper="Photo Rag" */
const char *pairs_text(Arena *arena, const Pairs *pairs);
/* Returns an object with a string for each pair. */
const Value *pairs_value(Arena *arena, const Pairs *pairs);
