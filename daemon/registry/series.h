/* The other names under which a printer is sold, and its sisters with the same inks and head. */
#pragma once

#include "daemon/registry/vocabulary.h"

/* series is the registry's member of that name. */
int series_check(const Value *series, Error *err);
/* Normal forms, for a printer in that form. */
Strings series_aliases(Arena *arena, const Vocabulary *vocabulary, const char *normal);

/* The same, worked out when they are first wanted: most questions are answered without them. */
typedef struct PrinterAliases PrinterAliases;

PrinterAliases *printer_aliases_new(Arena *arena, const Vocabulary *vocabulary, const char *normal);
/* None for NULL. */
Strings printer_aliases_list(PrinterAliases *aliases);
