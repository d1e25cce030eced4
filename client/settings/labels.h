/* Facts in the person's language. */
#pragma once

#include "base/pairs.h"

/* Codes with labels. The first has the code "", and that label. */
Pairs choices_with_unset(Arena *arena, const char *first, const Pairs *choices);
Pairs ink_choices(Arena *arena);
Pairs intent_choices(Arena *arena);
/* NULL stays NULL, and an unknown code stands for itself. */
const char *ink_label(const char *code);
const char *intent_label(const char *code);
/* Those that are not NULL or empty, with dots between them. */
const char *parts_join(Arena *arena, const char *const parts[], size_t count);
#define PARTS_JOIN(arena, ...)                                                                                 \
    parts_join(arena, (const char *const[]){__VA_ARGS__}, ELEMENTSOF(((const char *const[]){__VA_ARGS__})))

/* One of the lower layers' messages, with a capital and a full stop. */
const char *sentence(Arena *arena, const char *message);
