/* Conditions and facts as a client holds them: NAME=VALUE. */
#pragma once

#include "base/value.h"

typedef struct Pair {
    const char *name, *value;
} Pair;

typedef LIST(Pair) Pairs;

/* The same with a pair added or replaced, unless value is NULL. The original is left as it is. */
Pairs pairs_with(Arena *arena, const Pairs *pairs, const char *name, const char *value);
const char *pairs_find(const Pairs *pairs, const char *name);
/* finish=matte paper="Photo Rag" */
const char *pairs_text(Arena *arena, const Pairs *pairs);
const Value *pairs_value(Arena *arena, const Pairs *pairs);
