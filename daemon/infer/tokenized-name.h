/* A profile's name while it is being read. */
#pragma once

#include "daemon/infer/infer-printer.h"

typedef struct TokenRange {
    size_t first, end;
} TokenRange;

typedef struct TokenizedName {
    Arena *arena;
    const Vocabulary *vocabulary;
    const Tokens *tokens;
    const InferredPrinter *printer;
    const char *brand;
    bool names_press_condition; /* it names a press condition */
} TokenizedName;

/* A number that may belong to a paper's name: no quantity, date or version. */
bool is_product_number(const TokenizedName *name, size_t i);

static inline bool is_printer_token(const TokenizedName *name, size_t i) {
    return i >= name->printer->first && i < name->printer->end;
}
