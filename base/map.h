/* A map is a hash table in an arena, from strings to positions in the caller's list. */
#pragma once

#include "base/arena.h"
#include "base/hash.h"

typedef struct MapSlot {
    const char *key; /* the borrowed key; NULL in a free slot */
    uint32_t hash, position;
} MapSlot;

typedef struct Map {
    MapSlot *slots;
    size_t count;
    size_t capacity; /* the number of slots, which is a power of two */
} Map;

/* Returns false, and changes nothing, if the key is there already or the arena has failed. */
bool map_add(Arena *arena, Map *map, const char *key, size_t position);
/* Returns whether the key is there. ret_position may be NULL. */
bool map_find(const Map *map, const char *key, size_t *ret_position);
/* Finds a key of the given length, which need not be terminated. */
bool map_find_length(const Map *map, const char *key, size_t length, size_t *ret_position);
