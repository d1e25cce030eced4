/* A profile's name while it is being read. */
#pragma once

#include "daemon/infer/infer-printer.h"

typedef struct Range {
    size_t first, end;
} Range;

typedef struct Name {
    Arena *arena;
    const Vocabulary *vocabulary;
    const Tokens *tokens;
    const PrinterFinding *printer;
    const char *brand;
    bool press; /* it names a press condition */
} Name;

/* A number that may belong to a paper's name: no quantity, date or version. */
bool is_product_number(const Name *name, size_t i);

static inline bool in_printer(const Name *name, size_t i) {
    return i >= name->printer->first && i < name->printer->end;
}
