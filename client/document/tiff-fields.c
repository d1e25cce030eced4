#include "client/document/tiff-fields.h"

#define FIELDS_MAX 4096

enum {
    VERSION_TIFF = 42,
    VERSION_BIG_TIFF = 43,
};

static uint64_t read_number(const TiffBlock *block, Span span, uint64_t offset, size_t size) {
    if (block->is_little_endian)
        return span_number_le(span, offset, size);
    return span_number(span, offset, size);
}

bool tiff_block_open(Span bytes, TiffBlock *ret) {
    *ret = (TiffBlock){.bytes = bytes, .is_little_endian = span_matches(bytes, 0, "II", 2)};
    uint64_t version = read_number(ret, bytes, 2, 2);

    ret->offset_size = version == VERSION_BIG_TIFF ? 8 : 4;
    ret->first_directory = read_number(ret, bytes, ret->offset_size, ret->offset_size);
    return version == VERSION_TIFF || version == VERSION_BIG_TIFF;
}

/* A directory entry holds a tag, a type, a count, and then the data or, if that is too long, its offset. */
static TiffField read_field(const TiffBlock *block, Span entry) {
    static const uint8_t size_of_type[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

    uint64_t type = read_number(block, entry, 2, 2);
    uint64_t count = read_number(block, entry, 4, block->offset_size);
    size_t value_size = type < ELEMENTSOF(size_of_type) ? size_of_type[type] : 0;
    if (value_size == 0 || count > block->bytes.size)
        return (TiffField){0};

    uint64_t data_size = count * value_size;
    Span data = span_slice(entry, 4 + block->offset_size, data_size);
    if (data_size > block->offset_size) {
        uint64_t offset = read_number(block, entry, 4 + block->offset_size, block->offset_size);
        data = span_slice(block->bytes, offset, data_size);
    }
    if (data.size != data_size)
        return (TiffField){0};

    return (TiffField){.type = type, .count = count, .value_size = value_size, .data = data};
}

TiffField tiff_find_field(const TiffBlock *block, uint64_t directory, uint16_t tag) {
    if (directory == 0)
        return (TiffField){0};

    Span table = span_from(block->bytes, directory);
    size_t count_size = block->offset_size == 8 ? 8 : 2;
    size_t entry_size = 4 + 2 * block->offset_size;
    uint64_t count = MIN(read_number(block, table, 0, count_size), FIELDS_MAX);

    for (uint64_t i = 0; i < count; i++) {
        Span entry = span_slice(table, count_size + i * entry_size, entry_size);
        if (entry.size == entry_size && read_number(block, entry, 0, 2) == tag)
            return read_field(block, entry);
    }
    return (TiffField){0};
}

uint64_t tiff_integer_at(const TiffBlock *block, const TiffField *field, size_t position) {
    return read_number(block, field->data, position * field->value_size, field->value_size);
}

uint64_t tiff_find_integer(const TiffBlock *block, uint64_t directory, uint16_t tag) {
    TiffField field = tiff_find_field(block, directory, tag);
    return tiff_integer_at(block, &field, 0);
}

double tiff_rational_at(const TiffBlock *block, const TiffField *field, size_t position) {
    if (field->type != TIFF_TYPE_RATIONAL && field->type != TIFF_TYPE_SIGNED_RATIONAL)
        return 0;

    uint64_t numerator = read_number(block, field->data, 8 * position, 4);
    uint64_t denominator = read_number(block, field->data, 8 * position + 4, 4);
    if (denominator == 0)
        return 0;

    return (double)numerator / (double)denominator;
}
