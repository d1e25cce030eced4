#include "base/buffer.h"

/* A buffer grows by at least this much more than is needed, so that small additions seldom move it. */
#define BUFFER_SPARE_SIZE 128

void buffer_done(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}

void buffer_clear(Buffer *buffer) {
    buffer->size = 0;
    if (buffer->data)
        buffer->data[0] = '\0';
}

/* Makes room for so many bytes in all, and for the NUL after them. */
static bool ensure_capacity(Buffer *buffer, size_t size) {
    if (buffer->data && size < buffer->capacity)
        return true;

    size_t capacity = MAX(size + BUFFER_SPARE_SIZE, buffer->capacity + buffer->capacity / 2);
    uint8_t *data = realloc(buffer->data, capacity);
    if (!data)
        return false;

    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

uint8_t *buffer_extend(Buffer *buffer, size_t size) {
    bool is_too_large = size > SIZE_MAX / 4 - buffer->size;
    if (buffer->failed || is_too_large || !ensure_capacity(buffer, buffer->size + size)) {
        buffer->failed = true;
        return NULL;
    }

    uint8_t *added = memset(buffer->data + buffer->size, 0, size + 1);
    buffer->size += size;
    return added;
}

void buffer_add(Buffer *buffer, const void *data, size_t size) {
    uint8_t *added = buffer_extend(buffer, size);
    if (added && data)
        memcpy(added, data, size);
}

void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_char(Buffer *buffer, char character) {
    buffer_add(buffer, &character, 1);
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    _cleanup_(arena_done) Arena arena = {0};

    va_list ap;
    va_start(ap, format);
    buffer_add_text(buffer, arena_vprintf(&arena, format, ap));
    va_end(ap);

    buffer->failed |= arena.failed;
}

void buffer_add_be32(Buffer *buffer, uint32_t number) {
    if (buffer_extend(buffer, 4))
        buffer_set_be32(buffer, buffer->size - 4, number);
}

void buffer_set_be32(Buffer *buffer, size_t offset, uint32_t number) {
    if (!buffer->data || !span_has(buffer_span(buffer), offset, 4))
        return;

    for (size_t i = 0; i < 4; i++)
        buffer->data[offset + i] = (uint8_t)(number >> (24 - 8 * i));
}

void buffer_align(Buffer *buffer) {
    buffer_extend(buffer, (4 - buffer->size % 4) % 4);
}

const char *buffer_to_arena(const Buffer *buffer, Arena *arena) {
    arena->failed |= buffer->failed;
    return arena_strndup(arena, buffer_text(buffer), buffer->size);
}
