/* Names the sizes and offsets that ICC.1 gives for a profile's header, its tag table and the start of a tag. */
#pragma once

#include "base/buffer.h"

#define ICC_HEADER_SIZE 128
#define ICC_SIZE_OFFSET 0
#define ICC_VERSION_OFFSET 8
#define ICC_CLASS_OFFSET 12
#define ICC_COLORSPACE_OFFSET 16
#define ICC_PCS_OFFSET 20
#define ICC_DATE_OFFSET 24
#define ICC_MAGIC_OFFSET 36
#define ICC_FLAGS_OFFSET 44
#define ICC_INTENT_OFFSET 64
#define ICC_ILLUMINANT_OFFSET 68
#define ICC_ID_OFFSET 84

/* The header is followed by the number of tags, and then by a signature, an offset and a size for each. */
#define ICC_TAG_COUNT_OFFSET ICC_HEADER_SIZE
#define ICC_TAG_TABLE_OFFSET (ICC_TAG_COUNT_OFFSET + 4)
#define ICC_TAG_ENTRY_SIZE 12

/* Every tag starts with the signature of its type and four reserved bytes. */
#define ICC_TYPE_HEADER_SIZE 8

/* An s15Fixed16Number takes four bytes, and counts in steps of 1/65536. */
#define ICC_FIXED_SIZE 4
#define ICC_FIXED_ONE 65536.0

/* Appends the start of a tag of the given type. */
static inline void icc_type_header_write(Buffer *out, const char type[static 4]) {
    buffer_add_be32(out, fourcc(type));
    buffer_add_be32(out, 0);
}
