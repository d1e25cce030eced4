/* Decides which of two profiles of the same thing replaces the other. */
#pragma once

#include <stdbool.h>

typedef struct IccEdition {
    const char *created; /* the header's date as ISO 8601 text; NULL if it has none */
    bool generated;      /* made by a program from a display's EDID or the like, and not measured */
} IccEdition;

/* Returns a positive number if the first replaces the second, a negative one if it is replaced, and 0 if
 * neither wins. A measured profile replaces a generated one; otherwise the later one wins. The caller must
 * know that both are profiles of the same thing. */
int icc_edition_compare(IccEdition first, IccEdition second);
