/* Finds the range of words in a profile's name that is the paper's name, by the look of the words alone. In
 * "MOAB Lasal Gloss P9000 Prem Glossy" it is "Lasal Gloss". */
#pragma once

#include "daemon/infer/tokenized-name.h"

/* How surely a word shows that a paper is meant, from the least to the most. */
typedef enum PaperWordStrength {
    STRENGTH_NONE,
    STRENGTH_WEAK,         /* "Premium" */
    STRENGTH_UNKNOWN_WORD, /* "Vellora" */
    STRENGTH_FINISH,       /* "Glossy" */
    STRENGTH_PRODUCT,      /* "Baryta" */
} PaperWordStrength;

/* Returns the first range that clearly tells of a paper, because a later one is the driver setting to print it
 * with. If none is clear it returns the strongest, which may be empty. */
TokenRange find_paper_range(const TokenizedName *name);

/* Returns the strength of the range's strongest word. */
PaperWordStrength paper_range_strength(const TokenizedName *name, TokenRange range);

/* Returns whether the range names a particular paper, and not just a finish or a driver's mode. The name's
 * brand and press condition must have been set. */
bool paper_range_names_product(const TokenizedName *name, TokenRange range);

/* Returns whether the token can be a part of a paper's name. */
bool continues_paper(const TokenizedName *name, size_t i);

/* Returns whether the token is a number of a paper's name that cannot be its weight, as in "Orajet 3164". */
bool is_name_number(const TokenizedName *name, size_t i);
