/* Computes, parses and formats profile IDs. An ID is the MD5 of the profile with its flags, intent and ID
 * fields zeroed (ICC.1, 7.2.18). */
#pragma once

#include <md5.h>

#include "base/arena.h"
#include "base/span.h"
#include "icc/layout.h"

/* An ID of all zeros means that there is none. */
typedef struct IccId {
    uint8_t bytes[16];
} IccId;

typedef LIST(IccId) IccIds;

bool icc_id_is_set(IccId id);
bool icc_id_equal(IccId a, IccId b);
bool icc_ids_contain(const IccIds *ids, IccId id);

/* Returns the ID at the offset, or none if it lies outside the bytes. */
IccId icc_id_at(Span bytes, size_t offset);
/* Parses 32 hex digits in either case, optionally after "id:" or colord's "icc-". */
bool icc_id_parse(const char *text, IccId *ret);
/* Returns 32 hex digits in lower case, even if they are all zeros. */
const char *icc_id_digits(Arena *arena, IccId id);
/* Returns 32 hex digits in lower case, or NULL if there is no ID. */
const char *icc_id_text(Arena *arena, IccId id);

/* Computes an ID from a profile that comes in pieces. The first piece must hold the whole header. */
typedef struct IccHasher {
    MD5_CTX md5;
    uint64_t position; /* the number of bytes hashed so far */
} IccHasher;

void icc_hasher_add(IccHasher *hasher, Span piece);
IccId icc_hasher_finish(IccHasher *hasher);

IccId icc_id_compute(Span profile);
