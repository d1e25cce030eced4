/* Computes 64-bit FNV-1a hashes, starting from HASH_SEED. Hashes only narrow a search: what they find is
 * compared again. */
#pragma once

#include "base/macro.h"

typedef uint64_t Hash;

#define HASH_SEED UINT64_C(0xcbf29ce484222325)
#define HASH_PRIME UINT64_C(0x100000001b3)

static inline Hash hash_byte(Hash hash, uint8_t byte) {
    return (hash ^ byte) * HASH_PRIME;
}

static inline Hash hash_bytes(Hash hash, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): it cannot follow the bytes of a wider integer */
        hash = hash_byte(hash, ((const uint8_t *)data)[i]);

    return hash;
}

/* Includes the terminator, so that ("ab", "c") and ("a", "bc") differ. NULL leaves the hash as it is. */
static inline Hash hash_text(Hash hash, const char *text) {
    if (!text)
        return hash;

    return hash_bytes(hash, text, strlen(text) + 1);
}

static inline Hash hash_number(Hash hash, uint64_t number) {
    return hash_bytes(hash, &number, sizeof number);
}
