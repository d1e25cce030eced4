/* Reads what stands in front of a number that may be a printer model's: the maker, the family and the model's
 * letters. */
#pragma once

#include "daemon/registry/tokens.h"

/* A number with fewer digits than this is often something else, such as a weight. */
#define LONG_MODEL_DIGITS 4
/* Letters that the registry does not know count as a model's only up to this length. */
#define UNKNOWN_LETTERS_MAX 3

/* Each pointer is NULL if the name does not have that part. */
typedef struct ModelContext {
    const char *maker;
    const char *family;
    const Token *prefix;          /* the letters right in front of the number: the "S" of "CHC-S1245" */
    const Token *outer_prefix;    /* further letters in front of those: the "CHC" */
    const Value *series;          /* the row of the registry's "models" that the model belongs to */
    bool is_maker_abbreviated;    /* as in "Can6450" */
    bool is_prefix_in_paper_name; /* the prefix is joined to a paper's word, as in "UltraPro" */
    size_t first;                 /* the first token of the model's name */
} ModelContext;

/* Reads backwards from the number at this position. */
ModelContext read_model_context(Arena *arena, const Vocabulary *vocabulary, const Tokens *tokens,
                                size_t number_position);

/* Returns the first row of the registry's "models" that fits the context and the number, or NULL. */
const Value *find_model_series(const Vocabulary *vocabulary, const ModelContext *context, const Token *number);

/* Returns whether the number is among the well-known ones of a series, which may be NULL. */
bool series_lists_number(const Value *series, uint32_t number);

/* A maker's abbreviation counts too. */
bool is_maker_or_family(const Token *token);
