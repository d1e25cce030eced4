/* People's own choices, as colord has stored them. */
#pragma once

#include "base/arena.h"

#define COLORD_MAPPINGS "/var/lib/colord/mapping.db"

typedef struct Mapping {
    const char *device, *profile; /* colord's IDs */
    bool removed;                 /* the person took the profile off the device */
    bool is_default;              /* the newest of several on its device */
} Mapping;

typedef LIST(Mapping) Mappings;

/* Only reads. */
int mappings_read(Arena *arena, const char *path, Mappings *ret, Error *err);
