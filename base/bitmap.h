/* A bitmap is a set of small non-negative numbers, kept in a buffer with one bit for each. */
#pragma once

#include "base/buffer.h"

static inline uint8_t bitmap_mask(uint64_t number) {
    return (uint8_t)(1U << (number % 8));
}

static inline bool bitmap_has(const Buffer *bitmap, uint64_t number) {
    return span_u8(buffer_span(bitmap), number / 8) & bitmap_mask(number);
}

/* Returns whether the number was added: false if it was there already, or if memory ran out. */
static inline bool bitmap_add(Buffer *bitmap, uint64_t number) {
    if (bitmap_has(bitmap, number))
        return false;

    uint64_t byte = number / 8;
    if (byte >= bitmap->size && !buffer_extend(bitmap, (size_t)(byte + 1 - bitmap->size)))
        return false;

    bitmap->data[byte] |= bitmap_mask(number);
    return true;
}

static inline void bitmap_remove(Buffer *bitmap, uint64_t number) {
    if (bitmap_has(bitmap, number))
        bitmap->data[number / 8] ^= bitmap_mask(number);
}
