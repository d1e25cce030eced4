/* Turns the name of a printer model, as people and drivers write it, into a normal form, and compares such
 * forms. */
#pragma once

#include "base/hash.h"
#include "daemon/registry/outcome.h"
#include "daemon/registry/tokens.h"

/* The registry spreads a printer over these three short fields. */
extern const char *const printer_part_names[3];

/* Returns a form of the name in which spelling, order and filler words no longer matter. `partial` marks a name
 * put together from the registry's short device fields, which have no room for a model's letters. */
const char *printer_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name, bool partial);

/* Compares two normal forms. */
Similarity printer_compare(const char *asked, const char *stated);

/* Returns whether two normal forms are equal, and the asked one has a maker or letters beside its number. */
bool printer_is_same(const char *asked, const char *stated);

/* Returns the hash of the model number, which every equal or near printer shares; 0 if there is no number. */
Hash printer_model_key(const char *normal);

/* Returns the maker, family and other words by which a name without a model number finds this printer. */
Strings printer_words(Arena *arena, const char *normal);
