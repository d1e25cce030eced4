#include "icc/id.h"

#include "base/text.h"

#define ID_DIGITS (2 * sizeof(IccId))

bool icc_id_equal(IccId a, IccId b) {
    return memcmp(a.bytes, b.bytes, sizeof a.bytes) == 0;
}

bool icc_id_is_set(IccId id) {
    return !icc_id_equal(id, (IccId){0});
}

bool icc_ids_contain(const IccIds *ids, IccId id) {
    FOREACH (item, ids)
        if (icc_id_equal(*item, id))
            return true;

    return false;
}

IccId icc_id_at(Span bytes, size_t offset) {
    IccId id = {0};
    if (bytes.data && span_has(bytes, offset, sizeof id.bytes))
        memcpy(id.bytes, bytes.data + offset, sizeof id.bytes);

    return id;
}

static const char *skip_id_prefix(const char *text) {
    if (strncasecmp(text, "id:", strlen("id:")) == 0)
        return text + strlen("id:");
    if (strncasecmp(text, "icc-", strlen("icc-")) == 0)
        return text + strlen("icc-");

    return text;
}

bool icc_id_parse(const char *text, IccId *ret) {
    const char *digits = skip_id_prefix(text);
    if (strspn(digits, LOWER_HEX_DIGITS "ABCDEF") != ID_DIGITS || digits[ID_DIGITS] != '\0')
        return false;

    for (size_t i = 0; i < sizeof ret->bytes; i++) {
        const char byte_digits[] = {digits[2 * i], digits[2 * i + 1], '\0'};
        ret->bytes[i] = (uint8_t)strtoul(byte_digits, NULL, 16);
    }
    return true;
}

const char *icc_id_digits(Arena *arena, IccId id) {
    char text[ID_DIGITS];
    for (size_t i = 0; i < sizeof id.bytes; i++) {
        text[2 * i] = LOWER_HEX_DIGITS[id.bytes[i] / 16];
        text[2 * i + 1] = LOWER_HEX_DIGITS[id.bytes[i] % 16];
    }

    return arena_strndup(arena, text, sizeof text);
}

const char *icc_id_text(Arena *arena, IccId id) {
    if (!icc_id_is_set(id))
        return NULL;

    return icc_id_digits(arena, id);
}

static void start_with_header(IccHasher *hasher, Span first_piece) {
    uint8_t header[ICC_HEADER_SIZE] = {0};
    if (first_piece.data)
        memcpy(header, first_piece.data, MIN(first_piece.size, sizeof header));

    memset(header + ICC_FLAGS_OFFSET, 0, sizeof(uint32_t));
    memset(header + ICC_INTENT_OFFSET, 0, sizeof(uint32_t));
    memset(header + ICC_ID_OFFSET, 0, sizeof(IccId));

    MD5Init(&hasher->md5);
    MD5Update(&hasher->md5, header, sizeof header);
    hasher->position = sizeof header;
}

void icc_hasher_add(IccHasher *hasher, Span piece) {
    if (hasher->position == 0) {
        start_with_header(hasher, piece);
        piece = span_from(piece, ICC_HEADER_SIZE);
    }

    if (piece.size > 0)
        MD5Update(&hasher->md5, piece.data, piece.size);
    hasher->position += piece.size;
}

IccId icc_hasher_finish(IccHasher *hasher) {
    IccId id;
    MD5Final(id.bytes, &hasher->md5);
    return id;
}

IccId icc_id_compute(Span profile) {
    IccHasher hasher = {0};
    icc_hasher_add(&hasher, profile);
    return icc_hasher_finish(&hasher);
}
