/* Reads a paper's finish from the words of a name. */
#pragma once

#include "daemon/registry/tokens.h"

/* These codes tell only whether a paper is coated, and nothing of its gloss. */
#define FINISH_COATED "ct"
#define FINISH_UNCOATED "no"
#define FINISH_NEWSPRINT "np"

typedef struct InferredValue {
    const char *value; /* NULL if nothing was found */
    const char *words; /* the words that it was read from */
    bool looked_up;    /* the words name a product, and the value is from the registry */
} InferredValue;

/* Collects the values that a name gives for one topic. Two that differ cancel each other out. */
typedef struct UniqueValue {
    InferredValue inferred; /* the first value */
    bool conflicting;
} UniqueValue;

void unique_value_add(UniqueValue *unique, const char *value, const char *words);
InferredValue unique_value_result(const UniqueValue *unique);

/* Returns the finish that the tokens from `first` up to `end` state, if they state exactly one. */
InferredValue finish_of_tokens(Arena *arena, const Tokens *tokens, size_t first, size_t end);

/* Returns the code of the one finish that the text states, or NULL. */
const char *finish_of_text(Arena *arena, const Vocabulary *vocabulary, const char *text);

/* Returns whether the code, which may be NULL, is that of uncoated paper or of newsprint. */
bool finish_is_uncoated(const char *code);

/* Returns whether the code, which may be NULL, is that of a press paper: coated, uncoated or newsprint. */
bool finish_is_press_grade(const char *code);
