/* Reads what stands in front of a number that may be a printer model's. */
#pragma once

#include "daemon/registry/tokens.h"

/* What stands in front of a number that may be a model's. */
typedef struct ModelContext {
    const char *maker, *family;
    const Token *prefix, *infix; /* "S" and "CHC" of "CHC-S1245" */
    const Value *series;         /* the row of the registry's models that it belongs to */
    bool abbreviated;
    bool in_paper_name; /* the prefix is joined to a paper's word: "UltraPro" */
    size_t first;
} ModelContext;

bool series_lists_number(const Value *series, uint32_t number);
const Value *find_model_series(const Vocabulary *vocabulary, const ModelContext *context, const Token *number);
bool is_maker_or_family(const Token *token);
ModelContext read_model_context(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens,
                                size_t number);
