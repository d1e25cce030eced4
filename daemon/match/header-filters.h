/* The conditions class, colorspace and jp2, which are about a profile's header and not about its facts. They
 * only exclude profiles, and play no part in ranking. */
#pragma once

#include "daemon/store/record.h"

typedef enum Tristate {
    TRISTATE_ANY,
    TRISTATE_NO,
    TRISTATE_YES,
} Tristate;

typedef struct HeaderFilters {
    uint32_t device_class, colorspace; /* signatures; 0 for any */
    bool colour;                       /* any space but grey */
    Tristate jp2;
} HeaderFilters;

/* Returns "class", "colorspace" or "jp2" for any spelling of these names, and NULL for any other name. */
const char *query_filter_name(const Registry *registry, Arena *arena, const char *name);

/* Returns the colour space that the text spells, such as "RGB", or NULL. */
const char *filters_find_colorspace(const Registry *registry, Arena *arena, const char *text);

/* Sets the filter that query_filter_name() has named. With ignore_unknown, an unknown value is skipped, and so
 * is one that contradicts an earlier value. */
int filters_add(const Registry *registry, Arena *arena, const char *name, const char *text, bool ignore_unknown,
                HeaderFilters *filters, Error *err);

bool filters_admit(const HeaderFilters *filters, const IndexRecord *record);
bool filters_are_set(const HeaderFilters *filters);
