/* Printer models, as people and drivers write them. */
#pragma once

#include "base/hash.h"
#include "daemon/registry/outcome.h"
#include "daemon/registry/tokens.h"

/* The registry spreads a printer over three short fields. */
extern const char *const printer_part_names[3];

/* A form of name in which spelling, order and filler no longer matter. `partial` marks a name put together from
 * the registry's short device fields, which have no room for a model's letters. */
const char *printer_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name, bool partial);
Similarity printer_compare(const char *asked, const char *stated);

/* Equal, and by more than a number. */
bool printer_is_same(const char *asked, const char *stated);

/* What every printer that is equal or near to this one shares: its model number. 0 if it has none. */
Hash printer_model_key(const char *normal);
/* Its maker, family and other words, by which a name without a model number finds it. */
Strings printer_words(Arena *arena, const char *normal);
