/* Reads colord's mapping database, which records the profiles that people have put on devices or taken off. */
#pragma once

#include "base/arena.h"

#define COLORD_MAPPINGS "/var/lib/colord/mapping.db"

typedef struct Mapping {
    const char *device, *profile; /* colord's IDs */
    bool removed;                 /* whether the person has taken the profile off the device */
    bool is_default;              /* whether it is the newest of several on its device */
} Mapping;

typedef LIST(Mapping) Mappings;

/* Gives the mappings sorted by device, with the newest first. The database is opened read-only. */
int mappings_read(Arena *arena, const char *path, Mappings *ret, Error *err);
