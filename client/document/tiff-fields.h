/* Finds the fields of a TIFF file, or of an Exif block, which has the same structure. */
#pragma once

#include "base/span.h"

typedef enum TiffType {
    TIFF_TYPE_SHORT = 3,
    TIFF_TYPE_RATIONAL = 5,
    TIFF_TYPE_SIGNED_RATIONAL = 10,
} TiffType;

typedef struct TiffBlock {
    Span bytes;
    bool is_little_endian;
    size_t offset_size; /* 4 bytes, or 8 in BigTIFF */
    uint64_t first_directory;
} TiffBlock;

/* A field that is missing or unreadable is all zeros. */
typedef struct TiffField {
    uint64_t type;
    uint64_t count;
    size_t value_size;
    Span data;
} TiffField;

/* Returns false if the bytes do not start as a TIFF file does. */
bool tiff_block_open(Span bytes, TiffBlock *ret);
/* A directory is given by its offset, which is 0 if the block has none of that kind. */
TiffField tiff_find_field(const TiffBlock *block, uint64_t directory, uint16_t tag);

/* These return 0 if there is no such number. */
uint64_t tiff_integer_at(const TiffBlock *block, const TiffField *field, size_t position);
uint64_t tiff_find_integer(const TiffBlock *block, uint64_t directory, uint16_t tag);
double tiff_rational_at(const TiffBlock *block, const TiffField *field, size_t position);
