/* Finds the papers that the registry knows, by their names, aliases and codes. */
#pragma once

#include "daemon/registry/tokens.h"

typedef struct Product {
    const char *brand;
    const char *name;
    const Value *data;     /* its object in the registry */
    bool of_printer_maker; /* its brand also makes printers */
} Product;

typedef struct ProductMatch {
    const Product *product; /* NULL if there is none */
    bool by_code;           /* false if it was found by its name or an alias */
} ProductMatch;

/* Checks the registry's member "products", and borrows it. It is indexed at the first search, which most runs
 * never make. */
int products_new(const Value *products, Products **ret, Error *err);
void products_free(Products *products);

/* Looks up a key from paper_words_key(). If `brand` is NULL, the names and codes of all brands are found,
 * except for one-word names, short codes and the codes of printer makers' driver settings. */
ProductMatch products_find(Arena *arena, const Vocabulary *vocabulary, const char *brand, const char *key);

/* Returns the finish that the product's maker states, or else the one in its name, or NULL. */
const char *product_finish(Arena *arena, const Vocabulary *vocabulary, const Product *product);
