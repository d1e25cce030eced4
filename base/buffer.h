/* Growing bytes on the heap, always followed by a NUL. Running out of memory is sticky, as in an arena. */
#pragma once

#include "base/arena.h"
#include "base/span.h"

typedef struct Buffer {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} Buffer;

void buffer_done(Buffer *buffer);
void buffer_clear(Buffer *buffer);
/* Appends size zero bytes and returns them, or NULL. */
uint8_t *buffer_extend(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *data, size_t size);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_char(Buffer *buffer, char c);
_printf_(2, 3) void buffer_printf(Buffer *buffer, const char *format, ...);
void buffer_add_be32(Buffer *buffer, uint32_t number);
/* Overwrites four bytes that were added before. */
void buffer_set_be32(Buffer *buffer, size_t offset, uint32_t number);
/* Pads with zeros to a multiple of four bytes. */
void buffer_align(Buffer *buffer);
/* A copy of the text in the arena, which also takes over a failure. */
const char *buffer_to_arena(const Buffer *buffer, Arena *arena);

static inline const char *buffer_text(const Buffer *buffer) {
    return buffer->data ? (const char *)buffer->data : "";
}

static inline Span buffer_span(const Buffer *buffer) {
    return (Span){buffer->data, buffer->size};
}

static inline int buffer_check(const Buffer *buffer, Error *err) {
    return buffer->failed ? error_memory(err) : 0;
}
