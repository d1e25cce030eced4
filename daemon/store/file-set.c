#include "daemon/store/file-set.h"

/* Returns the index in the list at which the chunk with this position is, or belongs. */
static size_t find_chunk(const FileSet *set, size_t position) {
    size_t low = 0;
    size_t high = set->count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set->items[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void insert_chunk(Arena *arena, FileSet *set, size_t index, FileChunk chunk) {
    size_t old_count = set->count;
    LIST_PUSH(arena, set, chunk);

    bool has_grown = set->items && set->count > old_count;
    if (!has_grown)
        return;

    memmove(&set->items[index + 1], &set->items[index], (old_count - index) * sizeof chunk);
    set->items[index] = chunk;
}

static void remove_chunk(FileSet *set, size_t index) {
    set->count--;
    memmove(&set->items[index], &set->items[index + 1], (set->count - index) * sizeof *set->items);
}

void file_set_put(Arena *arena, FileSet *set, FileNumber number, bool present) {
    FileChunk file = file_chunk_of(number);
    size_t index = find_chunk(set, file.position);

    bool has_chunk = index < set->count && set->items[index].position == file.position;
    if (!has_chunk) {
        if (present)
            insert_chunk(arena, set, index, file);
        return;
    }

    FileChunk *chunk = &set->items[index];
    if (present)
        chunk->bits |= file.bits;
    else
        chunk->bits &= ~file.bits;

    if (chunk->bits == 0)
        remove_chunk(set, index);
}

FileSet file_set_copy(Arena *arena, const FileSet *set) {
    if (set->count == 0)
        return (FileSet){0};

    FileChunk *chunks = arena_alloc(arena, set->count, sizeof *chunks);
    if (!chunks)
        return (FileSet){0};

    memcpy(chunks, set->items, set->count * sizeof *chunks);
    return (FileSet){.items = chunks, .count = set->count, .capacity = set->count};
}

FileSet file_set_union(Arena *arena, const FileSet *first, const FileSet *second) {
    if (first->count == 0)
        return *second;
    if (second->count == 0)
        return *first;

    FileChunk *chunks = arena_alloc(arena, first->count + second->count, sizeof *chunks);
    if (!chunks)
        return *first;

    size_t count = 0;
    size_t i = 0;
    size_t j = 0;
    while (i < first->count && j < second->count) {
        FileChunk from_first = first->items[i];
        FileChunk from_second = second->items[j];

        if (from_first.position < from_second.position) {
            chunks[count++] = from_first;
            i++;
        } else if (from_first.position > from_second.position) {
            chunks[count++] = from_second;
            j++;
        } else {
            chunks[count++] = (FileChunk){from_first.position, from_first.bits | from_second.bits};
            i++;
            j++;
        }
    }

    for (; i < first->count; i++)
        chunks[count++] = first->items[i];
    for (; j < second->count; j++)
        chunks[count++] = second->items[j];
    return (FileSet){.items = chunks, .count = count, .capacity = count};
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

    FOREACH (chunk, set) {
        FileChunk rest = *chunk;
        while (rest.bits != 0) {
            FileNumber number = file_chunk_pop(&rest);
            LIST_PUSH(arena, &numbers, number);
        }
    }
    return numbers;
}
