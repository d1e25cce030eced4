/* A buffer is a growing array of bytes on the heap, always followed by a NUL.
 *
 * Running out of memory is sticky: it sets `failed`, and nothing more is added. Whoever owns the buffer calls
 * buffer_check() before trusting its content. */
#pragma once

#include "base/arena.h"
#include "base/span.h"

typedef struct Buffer {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} Buffer;

void buffer_done(Buffer *buffer);
/* Empties the buffer, but keeps its memory and any failure. */
void buffer_clear(Buffer *buffer);

/* Appends size zero bytes and returns them, or NULL. */
uint8_t *buffer_extend(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *data, size_t size);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_char(Buffer *buffer, char character);
_printf_(2, 3) void buffer_printf(Buffer *buffer, const char *format, ...);

void buffer_add_be32(Buffer *buffer, uint32_t number);
/* Overwrites four bytes that were added before. */
void buffer_set_be32(Buffer *buffer, size_t offset, uint32_t number);
/* Pads with zeros to a multiple of four bytes. */
void buffer_align(Buffer *buffer);

/* Returns a copy of the text in the arena. If the buffer has failed, the arena is marked as failed too. */
const char *buffer_to_arena(const Buffer *buffer, Arena *arena);

static inline const char *buffer_text(const Buffer *buffer) {
    return buffer->data ? (const char *)buffer->data : "";
}

static inline Span buffer_span(const Buffer *buffer) {
    return (Span){buffer->data, buffer->size};
}

/* Fails with -ENOMEM if anything could not be added. */
static inline int buffer_check(const Buffer *buffer, Error *err) {
    if (buffer->failed)
        return error_memory(err);

    return 0;
}
