/* Finds a printer's aliases: the other names under which it is sold, and the related models that have the same
 * inks and head. */
#pragma once

#include "daemon/registry/vocabulary.h"

/* Checks the registry's member "series". */
int series_check(const Value *series, Error *err);

/* Takes a printer's normal form, and returns the normal forms of all models that share a series with it. */
Strings series_aliases(Arena *arena, const Vocabulary *vocabulary, const char *normal);

/* A printer's aliases, which are only worked out when they are first wanted, because most questions are
 * answered without them. */
typedef struct PrinterAliases PrinterAliases;

PrinterAliases *printer_aliases_new(Arena *arena, const Vocabulary *vocabulary, const char *normal);

/* Returns what series_aliases() does, or an empty list if `aliases` is NULL. */
Strings printer_aliases_list(PrinterAliases *aliases);
