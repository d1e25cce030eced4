/* Paper products, as makers and people write them. */
#pragma once

#include "daemon/registry/tokens.h"

#define POUNDS "lb lbs"

typedef enum PaperField {
    PAPER_BRAND,
    PAPER_WORDS,
    PAPER_RARITIES, /* a letter for each word */
    PAPER_WEIGHT,
    PAPER_POUNDS,
    PAPER_FLAGS,
    N_PAPER_FIELDS,
} PaperField;

typedef enum PaperFlag {
    PAPER_KNOWN = 'k',            /* a product of the registry, whose words these are */
    PAPER_OF_PRINTER_MAKER = 'h', /* a printer maker's */
    PAPER_FULL_NAME = 'p',        /* it was written with "paper", as on a box */
} PaperFlag;

const char *paper_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name);
/* The finish that it is known to have, or NULL. */
const char *paper_finish(Arena *arena, const Vocabulary *vocabulary, const char *name);

/* What all equal papers share. */
const char *paper_identity(Arena *arena, const char *normal);
/* Papers that are near to each other have one of these in common. */
Strings paper_search_keys(Arena *arena, const char *normal, bool asked);

static inline bool is_plausible_weight(uint32_t number) {
    return number >= 100 && number <= 500;
}
