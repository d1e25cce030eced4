/* Finds the registry's products in a profile's name. */
#pragma once

#include "daemon/infer/tokenized-name.h"
#include "daemon/registry/products.h"

typedef struct ProductMention {
    const Product *product; /* NULL if there is none */
    TokenRange range;
    bool by_code; /* false if it is mentioned by its name or an alias */
} ProductMention;

/* Returns the first mention of one of the brand's products, from the token `from` on. Of those that start at
 * the same token, the longest counts. If `brand` is NULL, only codes are found. */
ProductMention find_product_mention(const TokenizedName *name, const char *brand, size_t from);
