#include "client/cups/filter/converted-mark.h"

#include "base/file.h"
#include "client/cups/filter/pipeline.h"
#include "client/render/raster-format.h"

#define MARK "iccmatch"
#define MARK_SIZE (sizeof MARK - 1)

/* From the start of the stream. */
#define PWG_VENDOR_LENGTH (4 + 512)
#define PWG_VENDOR_DATA (4 + 516)
#define APPLE_PADDING (12 + 24)
#define START_SIZE (PWG_VENDOR_DATA + MARK_SIZE)

/* 0 for a stream that has no place for it. */
static size_t mark_offset(Span start) {
    size_t offset = 0;
    if (span_matches(start, 0, "RaS2PwgRaster", 13))
        offset = PWG_VENDOR_DATA;
    else if (span_matches(start, 0, "UNIRAST", 7))
        offset = APPLE_PADDING;
    return start.size >= offset + MARK_SIZE ? offset : 0;
}

int converted_mark_add(void) {
    uint8_t start[START_SIZE];
    size_t size = 0;
    for (ssize_t got; size < sizeof start && (got = read(STDIN_FILENO, start + size, sizeof start - size)) > 0;)
        size += (size_t)got;

    size_t offset = mark_offset((Span){start, size});
    if (offset > 0)
        memcpy(start + offset, MARK, MARK_SIZE);
    if (offset == PWG_VENDOR_DATA)
        memcpy(start + PWG_VENDOR_LENGTH, (uint8_t[]){0, 0, 0, MARK_SIZE}, sizeof(uint32_t));

    int64_t r = file_write_all(STDOUT_FILENO, (Span){start, size});
    if (r >= 0)
        r = relay(STDIN_FILENO, STDOUT_FILENO);
    return r >= 0 || r == -EPIPE ? EXIT_SUCCESS : EXIT_FAILURE;
}

bool converted_mark_is_in(const char *path) {
    char start[START_SIZE];
    cups_file_t *file = cupsFileOpen(path, "r");
    if (!file)
        return false;
    ssize_t size = cupsFileRead(file, start, sizeof start);
    cupsFileClose(file);

    Span bytes = {(const uint8_t *)start, (size_t)MAX(size, 0)};
    size_t offset = mark_offset(bytes);
    return offset > 0 && span_matches(bytes, offset, MARK, MARK_SIZE);
}
