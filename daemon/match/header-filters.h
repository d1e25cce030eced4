/* The conditions that are about a profile's header. */
#pragma once

#include "daemon/store/record.h"

typedef enum Tristate {
    TRISTATE_ANY,
    TRISTATE_NO,
    TRISTATE_YES,
} Tristate;

typedef struct HeaderFilters {
    uint32_t device_class, colorspace; /* 0 for any */
    bool colour;                       /* any space but grey */
    Tristate jp2;
} HeaderFilters;

bool is_spelling(Arena *arena, const char *squashed, const char *name, const Value *aliases);
/* "class", "colorspace" or "jp2" for any of their names; else NULL. */
const char *query_filter_name(const Registry *registry, Arena *arena, const char *name);
int filters_add(const Registry *registry, Arena *arena, const char *name, const char *text, bool ignore_unknown,
                HeaderFilters *filters, Error *err);

bool filters_admit(const HeaderFilters *filters, const IndexRecord *record);
bool filters_are_set(const HeaderFilters *filters);
