#include "base/arena.h"

#include <stdalign.h>

/* With a size of 0 every allocation is its own block, so that sanitizers and fault tests see each one. */
#ifndef ARENA_CHUNK_SIZE
#define ARENA_CHUNK_SIZE (16 * KIB)
#endif

#define ARENA_ALIGNMENT alignof(uint64_t)
#define LIST_CAPACITY_MIN 4

struct ArenaChunk {
    ArenaChunk *next;
    size_t used, capacity;
    alignas(ARENA_ALIGNMENT) uint8_t data[];
};

void arena_done(Arena *arena) {
    while (arena->chunks) {
        ArenaChunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }

    *arena = (Arena){0};
}

static ArenaChunk *add_chunk(Arena *arena, size_t size) {
    bool is_large = size > ARENA_CHUNK_SIZE / 2;
    size_t capacity = is_large ? size : ARENA_CHUNK_SIZE;
    ArenaChunk *chunk = malloc(sizeof *chunk + capacity);
    if (!chunk)
        return NULL;

    /* A large block goes second in the list, so that the first chunk keeps filling. */
    ArenaChunk **link = &arena->chunks;
    if (is_large && arena->chunks)
        link = &arena->chunks->next;

    *chunk = (ArenaChunk){.next = *link, .capacity = capacity};
    *link = chunk;
    return chunk;
}

static bool exceeds_limit(const Arena *arena, size_t size) {
    return size > SIZE_MAX / 2 || (arena->limit > 0 && arena->size + size > arena->limit);
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t total;
    if (__builtin_mul_overflow(count, size, &total) || exceeds_limit(arena, total)) {
        arena->failed = true;
        return NULL;
    }
    total = (MAX(total, 1) + ARENA_ALIGNMENT - 1) & ~(ARENA_ALIGNMENT - 1);

    ArenaChunk *chunk = arena->chunks;
    if (!chunk || total > chunk->capacity - chunk->used)
        chunk = add_chunk(arena, total);
    if (!chunk) {
        arena->failed = true;
        return NULL;
    }

    uint8_t *memory = chunk->data + chunk->used;
    chunk->used += total;
    arena->size += total;
    return memset(memory, 0, total);
}

void *arena_reserve(Arena *arena, void *items, size_t count, size_t more, size_t *capacity, size_t size) {
    if (more == 0 || count + more <= *capacity)
        return items;

    size_t new_capacity = count + MAX(more, count);
    void *grown = arena_alloc(arena, new_capacity, size);
    if (!grown)
        return items;

    if (items)
        memcpy(grown, items, count * size);
    *capacity = new_capacity;
    return grown;
}

void *arena_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;

    size_t new_capacity = MAX(2 * count, LIST_CAPACITY_MIN);
    return arena_reserve(arena, items, count, new_capacity - count, capacity, size);
}

const char *arena_strndup(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1, 1);
    if (!copy)
        return "";

    return memcpy(copy, text, length);
}

const char *arena_strdup(Arena *arena, const char *text) {
    if (!text)
        return NULL;

    return arena_strndup(arena, text, strlen(text));
}

const char *arena_vprintf(Arena *arena, const char *format, va_list ap) {
    va_list ap_copy;
    va_copy(ap_copy, ap);

    /* Most texts fit on the stack, and so are formatted only once. */
    char short_text[256];
    int written = vsnprintf(short_text, sizeof short_text, format, ap);
    size_t length = (size_t)MAX(written, 0);

    char *text = arena_alloc(arena, length + 1, 1);
    if (text && length < sizeof short_text)
        memcpy(text, short_text, length);
    else if (text)
        vsnprintf(text, length + 1, format, ap_copy);

    va_end(ap_copy);
    return text ? text : "";
}

const char *arena_printf(Arena *arena, const char *format, ...) {
    va_list ap;
    va_start(ap, format);
    const char *text = arena_vprintf(arena, format, ap);
    va_end(ap);
    return text;
}

bool strings_contain(const Strings *strings, const char *text) {
    FOREACH (item, strings)
        if (*item && text && strcmp(*item, text) == 0)
            return true;

    return false;
}

bool strings_equal(const Strings *a, const Strings *b) {
    if (a->count != b->count)
        return false;

    for (size_t i = 0; i < a->count; i++)
        if (!a->items[i] || !b->items[i] || strcmp(a->items[i], b->items[i]) != 0)
            return false;
    return true;
}

void strings_add(Arena *arena, Strings *strings, const char *text) {
    if (!strings_contain(strings, text))
        LIST_PUSH(arena, strings, text);
}

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void strings_sort(Strings *strings) {
    LIST_SORT(strings, compare_strings);
}

const char *strings_join(Arena *arena, const Strings *strings, const char *separator) {
    size_t size = 1;
    FOREACH (item, strings)
        size += strlen(*item) + strlen(separator);

    char *joined = arena_alloc(arena, size, 1);
    if (!joined)
        return "";

    char *end = joined;
    FOREACH (item, strings) {
        if (item != strings->items)
            end = stpcpy(end, separator);
        end = stpcpy(end, *item);
    }
    return joined;
}
