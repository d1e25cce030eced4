/* Finds the words of a profile's name that tell of its paper, and of the driver setting to print it with. */
#pragma once

#include "daemon/infer/infer-product.h"

typedef struct InferredPaper {
    TokenRange range;
    const char *text;       /* without brand and weight; NULL if the words name no product */
    const Product *product; /* if the registry knows it */
    bool is_about_paper;    /* the words tell of a paper, if only of its finish */
    ProductMention second;  /* a printer maker's profile may be for two papers */
    ProductMention setting;
} InferredPaper;

/* Sets the name's brand and press. */
InferredPaper infer_paper(TokenizedName *name);
