/* How people's work names a profile, whether or not that is installed. */
#pragma once

#include "base/arena.h"

/* schema/assignments-1.sql describes the fields. All but the id may be NULL. */
typedef struct StoredProfile {
    const char *id; /* from a drop-in, this may be a path, a file name or a description */
    const char *header_hash, *colour_sum, *file, *description;
} StoredProfile;

static inline StoredProfile stored_profile_copy(Arena *arena, const StoredProfile *profile) {
    return (StoredProfile){
        .id = arena_strdup(arena, profile->id),
        .header_hash = arena_strdup(arena, profile->header_hash),
        .colour_sum = arena_strdup(arena, profile->colour_sum),
        .file = arena_strdup(arena, profile->file),
        .description = arena_strdup(arena, profile->description),
    };
}
