/* A profile's name, cut into tokens, with what has been found in it so far. */
#pragma once

#include "daemon/infer/infer-printer.h"

/* The tokens from `first` up to, but not including, `end`. */
typedef struct TokenRange {
    size_t first, end;
} TokenRange;

typedef struct TokenizedName {
    Arena *arena;
    const Vocabulary *vocabulary;
    const Tokens *tokens;
    const InferredPrinter *printer;
    const char *brand;          /* the paper's brand, or NULL */
    bool names_press_condition; /* it has a word such as "FOGRA", and no paper brand */
} TokenizedName;

/* Returns whether the token is a number that may belong to a product's name, as in "Orajet 3164". Quantities,
 * dates and versions are not. */
bool is_product_number(const TokenizedName *name, size_t i);

/* Returns the text of a range that is not empty, as it is written. */
const char *range_source(const TokenizedName *name, TokenRange range);

/* Returns the text of one token, as it is written. */
const char *token_source(const TokenizedName *name, size_t i);

/* Returns true for a word such as "Baryta", but not for one as weak as "Premium". */
static inline bool is_strong_paper_word(const Token *token) {
    return token_as(token, WORD_PAPER) && !token_as(token, WORD_WEAK);
}

/* Returns true for a brand such as Canson, but not for one that makes printers too. */
static inline bool is_paper_only_brand(const Token *token) {
    return token_as(token, WORD_BRAND) && !token_as(token, WORD_MAKER);
}

static inline size_t range_length(TokenRange range) {
    return range.end - range.first;
}

static inline bool names_printer(const TokenizedName *name) {
    return name->printer->models.count > 0;
}

static inline bool is_printer_token(const TokenizedName *name, size_t i) {
    return i >= name->printer->first && i < name->printer->end;
}
