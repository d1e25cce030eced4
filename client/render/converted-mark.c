#include "client/render/converted-mark.h"

#define MARK "iccmatch"
#define MARK_SIZE (sizeof MARK - 1)

/* These offsets count from the start of the stream, which has a few bytes before the first header. */
#define PWG_VENDOR_LENGTH (4 + 512)
#define PWG_VENDOR_DATA (4 + 516)
#define APPLE_PADDING (12 + 24)

_Static_assert(PWG_VENDOR_DATA + MARK_SIZE == CONVERTED_MARK_WITHIN, "callers read too little or too much");

/* Returns 0 for a stream that has no place for the mark. */
static size_t mark_offset(Span start) {
    size_t offset = 0;
    if (span_matches(start, 0, "RaS2PwgRaster", 13))
        offset = PWG_VENDOR_DATA;
    else if (span_matches(start, 0, "UNIRAST", 7))
        offset = APPLE_PADDING;

    return start.size >= offset + MARK_SIZE ? offset : 0;
}

void converted_mark_add(uint8_t start[], size_t size) {
    static const uint8_t vendor_length[] = {0, 0, 0, MARK_SIZE};

    size_t offset = mark_offset((Span){start, size});
    if (offset > 0)
        memcpy(start + offset, MARK, MARK_SIZE);
    if (offset == PWG_VENDOR_DATA)
        memcpy(start + PWG_VENDOR_LENGTH, vendor_length, sizeof vendor_length);
}

bool converted_mark_is_in(Span start) {
    size_t offset = mark_offset(start);
    return offset > 0 && span_matches(start, offset, MARK, MARK_SIZE);
}
