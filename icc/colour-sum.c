#include "icc/colour-sum.h"

#include <zlib.h>

#include "base/hash.h"
#include "base/text.h"

#define SUM_PREFIX "sum:"
#define SUM_DIGITS 16
#define PIECE_SIZE (64 * KIB)

static const char *const summed_tags[] = {
    "A2B0", "A2B1", "A2B2", "A2B3", "B2A0", "B2A1", "B2A2", "B2A3", "D2B0",
    "D2B1", "D2B2", "D2B3", "B2D0", "B2D1", "B2D2", "B2D3", "rXYZ", "gXYZ",
    "bXYZ", "rTRC", "gTRC", "bTRC", "kTRC", "wtpt", "chad", "ncl2", "vcgt",
};

/* Unlike hash_number(), this gives the same result on every machine. */
static Hash hash_be32(Hash hash, uint32_t number) {
    for (int shift = 24; shift >= 0; shift -= 8)
        hash = hash_byte(hash, (uint8_t)(number >> shift));

    return hash;
}

/* Reads the tag in pieces, so that a large table takes little memory. Returns false if it cannot be read. */
static bool compute_tag_crc(const IccProfile *profile, const IccTag *tag, uint32_t *ret) {
    uLong crc = 0;
    for (size_t done = 0; done < tag->size; done += PIECE_SIZE) {
        uint64_t offset = (uint64_t)tag->offset + done;
        if (offset > UINT32_MAX)
            return false;

        _cleanup_(arena_done) Arena scratch = {0};
        IccTag rest = {.offset = (uint32_t)offset, .size = (uint32_t)(tag->size - done)};
        Span piece;
        Error ignored;
        if (icc_profile_tag_bytes(&scratch, profile, &rest, PIECE_SIZE, &piece, &ignored) < 0)
            return false;

        crc = crc32(crc, piece.data, (uInt)piece.size);
    }

    *ret = (uint32_t)crc;
    return true;
}

const char *icc_colour_sum(Arena *arena, const IccProfile *profile) {
    Hash sum = hash_be32(HASH_SEED, profile->colorspace);
    sum = hash_be32(sum, profile->pcs);

    for (size_t i = 0; i < ELEMENTSOF(summed_tags); i++) {
        const IccTag *tag = icc_profile_tag(profile, summed_tags[i]);
        if (!tag)
            continue;

        uint32_t crc;
        if (!compute_tag_crc(profile, tag, &crc))
            return NULL;

        sum = hash_be32(sum, tag->signature);
        sum = hash_be32(sum, tag->size);
        sum = hash_be32(sum, crc);
    }

    return arena_printf(arena, SUM_PREFIX "%0*jx", SUM_DIGITS, (uintmax_t)sum);
}

bool icc_colour_sum_is_valid(const char *text) {
    const char *digits = startswith(text, SUM_PREFIX);
    return digits && strspn(digits, LOWER_HEX_DIGITS) == SUM_DIGITS && digits[SUM_DIGITS] == '\0';
}
