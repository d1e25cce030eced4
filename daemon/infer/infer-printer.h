/* Finds printer models in a profile's name. */
#pragma once

#include "daemon/registry/tokens.h"

typedef struct InferredPrinter {
    Strings models;    /* one profile often serves several */
    size_t first, end; /* the tokens that name them */
    const char *maker;
} InferredPrinter;

InferredPrinter infer_printer(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens);
