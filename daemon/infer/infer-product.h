/* Finds the registry's products in a profile's name. */
#pragma once

#include "daemon/infer/tokenized-name.h"
#include "daemon/registry/products.h"

typedef struct Mention {
    const Product *product; /* NULL if there is none */
    Range range;
    bool by_code;
} Mention;

/* The first and longest one of that brand, from a token on. Without a brand, only codes count. */
Mention find_mention(const Name *name, const char *brand, size_t from);
