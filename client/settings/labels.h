/* Words facts and messages for the window, in the person's language. */
#pragma once

#include "base/pairs.h"

/* Returns the choices, after one that has the code "" and this label. */
Pairs choices_with_unset(Arena *arena, const char *unset_label, Pairs choices);
Pairs ink_choices(Arena *arena);
Pairs intent_choices(Arena *arena);

/* These return the code itself if it is unknown or NULL. */
const char *ink_label(const char *code);
const char *intent_label(const char *code);

/* Joins the parts that are neither NULL nor empty, with dots between them. */
const char *parts_join(Arena *arena, const char *const parts[], size_t count);
#define PARTS_JOIN(arena, ...)                                                                                 \
    parts_join(arena, (const char *const[]){__VA_ARGS__}, ELEMENTSOF(((const char *const[]){__VA_ARGS__})))

/* Gives a message of the lower layers a capital and a full stop. NULL gives "". */
const char *sentence(Arena *arena, const char *message);
