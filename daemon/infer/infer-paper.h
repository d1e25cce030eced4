/* Finds the paper in a profile's name, and the driver setting to print it with. */
#pragma once

#include "daemon/infer/infer-product.h"

typedef struct InferredPaper {
    TokenRange range;
    const char *text;       /* the name without brand and weight; NULL if the words name no product */
    const Product *product; /* NULL if the registry does not know it */
    bool is_about_paper;    /* the words tell of a paper, if only of its finish */
    ProductMention second;  /* a second paper, which a printer maker's profile may also be for */
    ProductMention setting; /* the printer maker's paper that serves as the driver setting */
} InferredPaper;

/* This also sets the name's `brand` and `names_press_condition`. */
InferredPaper infer_paper(TokenizedName *name);
