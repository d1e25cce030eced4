#include "base/map.h"

#define MAP_CAPACITY_MIN 16

static uint32_t hash_key(const char *key, size_t length) {
    Hash hash = hash_bytes(HASH_SEED, key, length);
    return (uint32_t)(hash ^ hash >> 32);
}

static bool slot_holds(const MapSlot *slot, const char *key, size_t length, uint32_t hash) {
    return slot->hash == hash && strncmp(slot->key, key, length) == 0 && slot->key[length] == '\0';
}

/* Returns the slot that holds the key, or else the free slot where it belongs. */
static MapSlot *find_slot(const Map *map, const char *key, size_t length, uint32_t hash) {
    for (size_t i = hash;; i++) {
        MapSlot *slot = &map->slots[i & (map->capacity - 1)];
        if (!slot->key || slot_holds(slot, key, length, hash))
            return slot;
    }
}

static bool double_capacity(Arena *arena, Map *map) {
    Map grown = {.count = map->count, .capacity = MAX(2 * map->capacity, MAP_CAPACITY_MIN)};
    grown.slots = arena_alloc(arena, grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;

    for (size_t i = 0; i < map->capacity; i++) {
        const MapSlot *slot = &map->slots[i];
        if (slot->key)
            *find_slot(&grown, slot->key, strlen(slot->key), slot->hash) = *slot;
    }

    *map = grown;
    return true;
}

bool map_add(Arena *arena, Map *map, const char *key, size_t position) {
    /* After a failure the caller's list may be shorter than position says. */
    if (arena->failed)
        return false;

    bool is_half_full = 2 * map->count >= map->capacity;
    if (is_half_full && !double_capacity(arena, map))
        return false;

    size_t length = strlen(key);
    uint32_t hash = hash_key(key, length);
    MapSlot *slot = find_slot(map, key, length, hash);
    if (slot->key)
        return false;

    *slot = (MapSlot){.key = key, .hash = hash, .position = (uint32_t)position};
    map->count++;
    return true;
}

bool map_find_length(const Map *map, const char *key, size_t length, size_t *ret_position) {
    if (map->count == 0)
        return false;

    const MapSlot *slot = find_slot(map, key, length, hash_key(key, length));
    if (!slot->key)
        return false;

    if (ret_position)
        *ret_position = slot->position;
    return true;
}

bool map_find(const Map *map, const char *key, size_t *ret_position) {
    return map_find_length(map, key, strlen(key), ret_position);
}
