/* The finish that the words of a name state. */
#pragma once

#include "daemon/registry/tokens.h"

typedef struct InferredValue {
    const char *value; /* NULL if nothing was found */
    const char *words; /* what it was read from */
    bool looked_up;    /* the words name a product, and the registry has the value */
} InferredValue;

/* Collects values for one topic; two that differ cancel out. */
typedef struct UniqueValue {
    InferredValue inferred;
    bool conflicting;
} UniqueValue;

void unique_value_add(UniqueValue *unique, const char *value, const char *words);
InferredValue unique_value_result(const UniqueValue *unique);

/* Among the tokens from first up to end. */
InferredValue finish_of_tokens(Arena *arena, const Tokens *tokens, size_t first, size_t end);
const char *finish_of_text(Arena *arena, const Vocabulary *vocabulary, const char *text);
