/* Finds the registry's products in a profile's name. */
#pragma once

#include "daemon/infer/tokenized-name.h"
#include "daemon/registry/products.h"

typedef struct ProductMention {
    const Product *product; /* NULL if there is none */
    TokenRange range;
    bool by_code;
} ProductMention;

/* The first and longest one of that brand, from a token on. Without a brand, only codes count. */
ProductMention find_product_mention(const TokenizedName *name, const char *brand, size_t from);
