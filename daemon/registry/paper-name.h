/* Turns the name of a paper, as its maker or anybody else writes it, into a normal form that can be compared
 * and indexed. */
#pragma once

#include "daemon/registry/tokens.h"

#define POUNDS "lb lbs"

/* A number without a unit is only taken for a weight in this range of g/m². */
#define PLAUSIBLE_WEIGHT_MIN 100
#define PLAUSIBLE_WEIGHT_MAX 500

/* The fields of a normal form. "Hahnemühle Photo Rag 308" gives "hahnemühle|photo rag|vc|308||k". */
typedef enum PaperField {
    PAPER_BRAND,
    PAPER_WORDS,
    PAPER_RARITIES, /* a WordRarity letter for each word */
    PAPER_WEIGHT,   /* in g/m² */
    PAPER_POUNDS,
    PAPER_FLAGS, /* PaperFlag letters */
    N_PAPER_FIELDS,
} PaperField;

typedef enum PaperFlag {
    PAPER_KNOWN = 'k',            /* it is a product of the registry, and the words are the registry's */
    PAPER_OF_PRINTER_MAKER = 'h', /* its brand also makes printers */
    PAPER_FULL_NAME = 'p',        /* it was written with "paper", as on a box */
} PaperFlag;

const char *paper_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name);

/* Returns the finish that the paper of this name is known to have, or NULL. */
const char *paper_finish(Arena *arena, const Vocabulary *vocabulary, const char *name);

/* Returns a key that all equal papers share. */
const char *paper_identity(Arena *arena, const char *normal);

/* Returns the keys under which a stated paper is indexed, or by which an asked one is searched for. Papers that
 * are near to each other have a key in common. */
Strings paper_search_keys(Arena *arena, const char *normal, bool asked);

static inline bool is_plausible_weight(uint32_t number) {
    return number >= PLAUSIBLE_WEIGHT_MIN && number <= PLAUSIBLE_WEIGHT_MAX;
}
