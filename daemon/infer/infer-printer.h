/* Finds the printer models in a profile's name: "SC-P900_700_Baryta" gives Epson's SC-P900 and SC-P700. */
#pragma once

#include "daemon/registry/tokens.h"

#define MODEL_DIGITS_MAX 5

typedef struct InferredPrinter {
    Strings models;    /* each with its maker; one profile often serves several */
    size_t first, end; /* the range of tokens that name them */
    const char *maker; /* the first model's maker, or NULL */
} InferredPrinter;

InferredPrinter infer_printer(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens);
