/* A hash table in an arena, from strings to positions in the caller's list. */
#pragma once

#include "base/arena.h"
#include "base/hash.h"

typedef struct MapSlot {
    const char *key; /* borrowed */
    uint32_t hash, position;
} MapSlot;

typedef struct Map {
    MapSlot *slots;
    size_t count, capacity;
} Map;

/* Returns false, and changes nothing, if the key is there already. */
bool map_add(Arena *arena, Map *map, const char *key, size_t position);
bool map_find(const Map *map, const char *key, size_t *ret_position);
/* The key need not be terminated. */
bool map_find_length(const Map *map, const char *key, size_t length, size_t *ret_position);
