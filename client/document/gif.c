/* Reads the profile of a GIF file from the application extension that the ICC defines. */
#include "base/inflate.h"
#include "client/document/readers.h"

#define SCREEN_FLAGS_OFFSET 10
#define SCREEN_DESCRIPTOR_END 13
#define IMAGE_FLAGS_OFFSET 9
#define IMAGE_DESCRIPTOR_SIZE 10
#define EXTENSION_HEADER_SIZE 2

#define EXTENSION_INTRODUCER '!'
#define IMAGE_SEPARATOR ','
#define PROFILE_LABEL "\x21\xff\x0bICCRGBG1012"

#define FLAG_HAS_PALETTE 0x80
#define FLAGS_PALETTE_BITS 0x07

/* Returns the size in bytes of the palette that a descriptor's flags announce. */
static uint64_t palette_size(uint8_t flags) {
    if (!(flags & FLAG_HAS_PALETTE))
        return 0;

    uint64_t colours = 2U << (flags & FLAGS_PALETTE_BITS);
    return 3 * colours;
}

/* Appends the data of a run of sub-blocks to out, unless that is NULL. Returns the offset after the run, which
 * is past the end of the file if the run is cut short. */
static uint64_t read_sub_blocks(Span file, uint64_t offset, Buffer *out) {
    for (;;) {
        uint8_t size = span_u8(file, offset);
        offset++;
        if (size == 0)
            return offset;

        Span block = span_slice(file, offset, size);
        if (out && out->size <= INFLATE_MAX)
            buffer_add(out, block.data, block.size);
        offset += size;
    }
}

/* Returns the offset after an image. A byte with the LZW code size comes between its palette and its data. */
static uint64_t skip_image(Span file, uint64_t offset) {
    uint8_t flags = span_u8(file, offset + IMAGE_FLAGS_OFFSET);
    return read_sub_blocks(file, offset + IMAGE_DESCRIPTOR_SIZE + palette_size(flags) + 1, NULL);
}

int read_gif(const DocumentFile *input, Document *document, Error *err) {
    _cleanup_(buffer_done) Buffer profile = {0};
    Span file = input->bytes;
    uint64_t offset = SCREEN_DESCRIPTOR_END + palette_size(span_u8(file, SCREEN_FLAGS_OFFSET));
    bool has_profile = false;
    bool has_image = false;

    while (!has_profile) {
        if (span_matches(file, offset, PROFILE_LABEL, strlen(PROFILE_LABEL))) {
            has_profile = true;
            offset = read_sub_blocks(file, offset + strlen(PROFILE_LABEL), &profile);
        } else if (span_u8(file, offset) == EXTENSION_INTRODUCER) {
            offset = read_sub_blocks(file, offset + EXTENSION_HEADER_SIZE, NULL);
        } else if (span_u8(file, offset) == IMAGE_SEPARATOR) {
            has_image = true;
            offset = skip_image(file, offset);
        } else {
            break;
        }
    }

    bool is_truncated = offset > file.size;
    if (is_truncated && (has_profile || !has_image))
        return error_set(err, -EBADMSG, "the file is truncated within its header");
    if (profile.size > INFLATE_MAX)
        return error_set(err, -E2BIG, "the embedded profile is over the limit of %zu MiB", INFLATE_MAX / MIB);

    document->models = MODEL_RGB;
    if (has_profile && !profile.failed)
        document_add_source(document, "ICCRGBG1", &(Span){profile.data, profile.size});
    return buffer_check(&profile, err);
}
