/* Finds the run of words in a profile's name that is the paper's name. */
#pragma once

#include "daemon/infer/tokenized-name.h"

typedef enum PaperWordStrength {
    STRENGTH_NONE,
    STRENGTH_WEAK,
    STRENGTH_PLAIN,
    STRENGTH_FINISH,
    STRENGTH_PRODUCT,
} PaperWordStrength;

bool is_name_number(const TokenizedName *name, size_t i);
bool continues_paper(const TokenizedName *name, size_t i);
PaperWordStrength paper_range_strength(const TokenizedName *name, TokenRange range);
TokenRange find_paper_range(const TokenizedName *name);
bool paper_range_names_product(const TokenizedName *name, TokenRange range);
