/* The boxes that JPEG 2000 and ISO base media files, such as HEIF, are made of. */
#pragma once

#include "base/span.h"

#define BOX_HEADER_SIZE 8
#define BOX_LONG_HEADER_SIZE 16

/* Two values of the 32-bit size field have a special meaning. */
#define BOX_SIZE_TO_END 0
#define BOX_SIZE_IS_LONG 1

typedef struct BoxHeader {
    uint32_t type;
    uint64_t size; /* the size of the whole box, as the file states it */
    uint64_t header_size;
} BoxHeader;

/* bytes begin with the box, and size_left is the distance from there to the end of whatever holds the box. The
 * caller must check that the stated size fits. */
static inline BoxHeader box_read_header(Span bytes, uint64_t size_left) {
    BoxHeader box = {.type = span_be32(bytes, 4), .size = span_be32(bytes, 0), .header_size = BOX_HEADER_SIZE};

    if (box.size == BOX_SIZE_IS_LONG) {
        box.size = span_number(bytes, BOX_HEADER_SIZE, 8);
        box.header_size = BOX_LONG_HEADER_SIZE;
    } else if (box.size == BOX_SIZE_TO_END) {
        box.size = size_left;
    }
    return box;
}
