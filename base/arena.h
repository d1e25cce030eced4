/* An arena is memory that is released all at once. Strings and growing lists are built in it.
 *
 * Running out of memory is sticky: it sets `failed`, strings come back empty and lists stop growing.
 * Whoever owns the arena calls arena_check() before trusting what was built in it. */
#pragma once

#include <stdarg.h>

#include "base/error.h"

typedef struct ArenaChunk ArenaChunk;

typedef struct Arena {
    ArenaChunk *chunks;
    size_t size;  /* the number of bytes handed out */
    size_t limit; /* the most bytes to hand out; 0 for no limit */
    bool failed;
} Arena;

/* Releases everything and leaves the arena ready for use. */
void arena_done(Arena *arena);

/* Returns zeroed memory for count items of the given size, or NULL. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
const char *arena_strndup(Arena *arena, const char *text, size_t length);
/* Returns NULL if the text is NULL. */
const char *arena_strdup(Arena *arena, const char *text);
_printf_(2, 3) const char *arena_printf(Arena *arena, const char *format, ...);
_printf_(2, 0) const char *arena_vprintf(Arena *arena, const char *format, va_list ap);

/* Fails with -ENOMEM if any allocation in the arena has failed. */
static inline int arena_check(const Arena *arena, Error *err) {
    if (arena->failed)
        return error_memory(err);

    return 0;
}

/* Declares a growing array in an arena. A list of all zeros is empty. */
#define LIST(type)                                                                                             \
    struct {                                                                                                   \
        type *items;                                                                                           \
        size_t count, capacity;                                                                                \
    }

/* These serve LIST_PUSH() and LIST_RESERVE(). They return the list's array, which may have moved. If memory
 * runs out, the array and its capacity stay as they were. */
void *arena_grow(Arena *arena, void *items, size_t count, size_t *capacity, size_t size);
void *arena_reserve(Arena *arena, void *items, size_t count, size_t more, size_t *capacity, size_t size);

/* Makes room for `more` further items. This saves memory, because a list that grows item by item leaves its
 * smaller arrays in the arena. */
#define LIST_RESERVE(arena, list, more)                                                                        \
    ((list)->items = arena_reserve(arena, (list)->items, (list)->count, more, &(list)->capacity,               \
                                   sizeof(__typeof__(*(list)->items))))

/* Appends an item, unless memory runs out. */
#define LIST_PUSH(arena, list, ...)                                                                            \
    do {                                                                                                       \
        __typeof__(*(list)->items) pushed_ = (__VA_ARGS__);                                                    \
        (list)->items =                                                                                        \
            arena_grow(arena, (list)->items, (list)->count, &(list)->capacity, sizeof(__typeof__(pushed_)));   \
        if ((list)->items && (list)->count < (list)->capacity)                                                 \
            (list)->items[(list)->count++] = pushed_;                                                          \
    } while (0)

/* Loops over a list, with `item` as a pointer to each item. */
/* NOLINTBEGIN(bugprone-macro-parentheses): item is a name to declare */
#define FOREACH(item, list)                                                                                    \
    for (__typeof__(*(list)->items) *item = (list)->items; item && item < (list)->items + (list)->count; item++)

/* NOLINTEND(bugprone-macro-parentheses) */

#define LIST_SORT(list, compare)                                                                               \
    ((list)->count > 1 ? qsort((list)->items, (list)->count, sizeof *(list)->items, compare) : (void)0)

typedef LIST(const char *) Strings;

bool strings_contain(const Strings *strings, const char *text);
/* Returns whether both lists have the same strings in the same order. */
bool strings_equal(const Strings *a, const Strings *b);
/* Appends text unless it is there already. The list borrows it. */
void strings_add(Arena *arena, Strings *strings, const char *text);
void strings_sort(Strings *strings);
const char *strings_join(Arena *arena, const Strings *strings, const char *separator);
