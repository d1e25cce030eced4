#include "daemon/store/file-set.h"

/* Where the chunk of that position is, or belongs. */
static size_t place_of(const FileSet *set, size_t position) {
    size_t low = 0, high = set->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set->items[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void file_set_put(Arena *arena, FileSet *set, FileNumber number, bool present) {
    FileChunk one = {(size_t)number / FILES_PER_CHUNK, UINT64_C(1) << (uint64_t)number % FILES_PER_CHUNK};
    size_t place = place_of(set, one.position), after = set->count - place;
    if (after > 0 && set->items[place].position == one.position) {
        FileChunk *chunk = &set->items[place];
        chunk->bits = present ? chunk->bits | one.bits : chunk->bits & ~one.bits;
        if (chunk->bits != 0)
            return;
        memmove(chunk, chunk + 1, (after - 1) * sizeof *chunk);
        set->count--;
    } else if (present) {
        LIST_PUSH(arena, set, one);
        if (!set->items || set->count == place + after)
            return;
        memmove(&set->items[place + 1], &set->items[place], after * sizeof one);
        set->items[place] = one;
    }
}

FileSet file_set_copy(Arena *arena, const FileSet *set) {
    FileChunk *items = set->count > 0 ? arena_alloc(arena, set->count, sizeof *items) : NULL;
    return items ? (FileSet){memcpy(items, set->items, set->count * sizeof *items), set->count, set->count}
                 : (FileSet){0};
}

FileSet file_set_union(Arena *arena, const FileSet *a, const FileSet *b) {
    FileChunk *items =
        a->count > 0 && b->count > 0 ? arena_alloc(arena, a->count + b->count, sizeof *items) : NULL;
    size_t count = 0;
    if (!items)
        return a->count > 0 ? *a : *b;
    for (size_t i = 0, j = 0; i < a->count || j < b->count; count++) {
        int order = i == a->count ? 1 : j == b->count ? -1 : CMP(a->items[i].position, b->items[j].position);
        items[count].position = order <= 0 ? a->items[i].position : b->items[j].position;
        items[count].bits = (order <= 0 ? a->items[i++].bits : 0) | (order >= 0 ? b->items[j++].bits : 0);
    }
    return (FileSet){items, count, count};
}

size_t file_set_count(const FileSet *set) {
    size_t count = 0;
    FOREACH (chunk, set)
        count += (size_t)__builtin_popcountll(chunk->bits);
    return count;
}

FileNumbers file_set_numbers(Arena *arena, const FileSet *set) {
    FileNumbers numbers = {0};
    LIST_RESERVE(arena, &numbers, file_set_count(set));
    FOREACH (chunk, set)
        for (uint64_t bits = chunk->bits; bits; bits &= bits - 1)
            LIST_PUSH(arena, &numbers, (FileNumber)(chunk->position * FILES_PER_CHUNK) + __builtin_ctzll(bits));
    return numbers;
}
