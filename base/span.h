/* A span is a range of borrowed bytes. Every read of a file's content passes through its one bounds check. */
#pragma once

#include "base/macro.h"

typedef struct Span {
    const uint8_t *data;
    size_t size;
} Span;

static inline Span span_of_text(const char *text) {
    return (Span){(const uint8_t *)text, strlen(text)};
}

/* Returns whether the range lies within the span. It avoids offset + size, which could wrap. */
static inline bool span_has(Span span, uint64_t offset, uint64_t size) {
    return offset <= span.size && size <= span.size - offset;
}

/* Returns the part of the range that lies within the span. */
static inline Span span_slice(Span span, uint64_t offset, uint64_t size) {
    if (!span.data || offset > span.size)
        return (Span){0};

    return (Span){span.data + offset, (size_t)MIN(size, span.size - offset)};
}

static inline Span span_from(Span span, uint64_t offset) {
    return span_slice(span, offset, UINT64_MAX);
}

static inline bool span_matches(Span span, uint64_t offset, const char *bytes, size_t size) {
    return span.data && span_has(span, offset, size) && memcmp(span.data + offset, bytes, size) == 0;
}

/* Reads a big-endian number of up to eight bytes. Returns 0 if any of them lies outside the span. */
static inline uint64_t span_number(Span span, uint64_t offset, size_t size) {
    if (!span.data || !span_has(span, offset, size))
        return 0;

    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | span.data[offset + i];
    return number;
}

/* Reads a little-endian number of up to eight bytes. Returns 0 if any of them lies outside the span. */
static inline uint64_t span_number_le(Span span, uint64_t offset, size_t size) {
    if (size == 0)
        return 0;

    return __builtin_bswap64(span_number(span, offset, size)) >> (64 - 8 * size);
}

static inline uint8_t span_u8(Span span, uint64_t offset) {
    return (uint8_t)span_number(span, offset, 1);
}

static inline uint16_t span_be16(Span span, uint64_t offset) {
    return (uint16_t)span_number(span, offset, 2);
}

static inline uint32_t span_be32(Span span, uint64_t offset) {
    return (uint32_t)span_number(span, offset, 4);
}

/* Returns a four-character code as the number that span_be32() reads. */
static inline uint32_t fourcc(const char code[static 4]) {
    return span_be32((Span){(const uint8_t *)code, 4}, 0);
}
