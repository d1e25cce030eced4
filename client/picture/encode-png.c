#include "client/picture/encoder.h"

#include <math.h>
#include <png.h>
#include <zlib.h>

#include "base/buffer.h"

/* Photographs hardly shrink with more effort than this. */
#define COMPRESSION_LEVEL 3
#define WRITE_BUFFER_SIZE (256 * KIB)

/* A name and its terminator come first. Then iCCP has its method, and iTXt a flag, a method and two empty
 * texts. */
#define PROFILE_START "ICC profile\0"
#define XMP_START "XML:com.adobe.xmp\0\0\0\0"

typedef struct PngEncoder {
    Encoder base;
    png_structp png;
    png_infop info;
    FILE *file;
    Error error;
} PngEncoder;

static void on_error(png_structp png, png_const_charp message) {
    PngEncoder *encoder = png_get_error_ptr(png);
    (void)error_of_encoder(&encoder->error, ferror(encoder->file) ? errno : 0, message);
    png_longjmp(png, 1);
}

static int error_of_libpng(const PngEncoder *encoder, Error *err) {
    *err = encoder->error;
    return -EIO;
}

static int write_row(Encoder *base, uint8_t *row, Error *err) {
    PngEncoder *encoder = (PngEncoder *)base;
    if (setjmp(png_jmpbuf(encoder->png)))
        return error_of_libpng(encoder, err);

    png_write_row(encoder->png, row);
    return 0;
}

static int finish(Encoder *base, Error *err) {
    PngEncoder *encoder = (PngEncoder *)base;
    if (setjmp(png_jmpbuf(encoder->png)))
        return error_of_libpng(encoder, err);

    png_write_end(encoder->png, NULL);
    return fclose(TAKE(encoder->file)) == 0 ? 0 : error_of_encoder(err, errno, "");
}

static void free_encoder(Encoder *base) {
    PngEncoder *encoder = (PngEncoder *)base;
    png_destroy_write_struct(&encoder->png, &encoder->info);
    fclosep(&encoder->file);
    free(encoder);
}

static void set_packing(png_structp png, PngPacking packing) {
    png_set_compression_buffer_size(png, WRITE_BUFFER_SIZE);
    png_set_compression_level(png, packing == PNG_UNPACKED ? Z_NO_COMPRESSION : COMPRESSION_LEVEL);

    if (packing == PNG_UNPACKED)
        png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    if (packing == PNG_REPEATED_ROWS) {
        png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
        png_set_compression_strategy(png, Z_RLE);
    }
}

static void describe_pixels(png_structp png, png_infop info, const PictureShape *shape) {
    int type = shape->model == MODEL_GREY ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB;
    if (shape->has_alpha)
        type |= PNG_COLOR_MASK_ALPHA;

    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, shape->width, shape->height, (int)shape->bits, type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    if (shape->resolution.across > 0)
        png_set_pHYs(png, info, (uint32_t)lround(shape->resolution.across * INCHES_PER_METRE),
                     (uint32_t)lround(shape->resolution.down * INCHES_PER_METRE), PNG_RESOLUTION_METER);
}

static void write_chunk(png_structp png, const char *name, const char *start, size_t start_size, Span data) {
    if (data.size == 0)
        return;

    png_write_chunk_start(png, (png_const_bytep)name, (uint32_t)(start_size + data.size));
    png_write_chunk_data(png, (png_const_bytep)start, start_size);
    png_write_chunk_data(png, data.data, data.size);
    png_write_chunk_end(png);
}

/* The profile's chunk is made here, because libpng leaves out profiles that it dislikes. */
static int write_header(PngEncoder *encoder, const PictureHeader *header, Span packed_profile,
                        PngPacking packing, Error *err) {
    png_structp png = encoder->png;
    if (setjmp(png_jmpbuf(png)))
        return error_of_libpng(encoder, err);

    png_init_io(png, encoder->file);
    set_packing(png, packing);
    describe_pixels(png, encoder->info, &header->shape);
    png_write_info(png, encoder->info);

    write_chunk(png, "iCCP", PROFILE_START, sizeof PROFILE_START, packed_profile);
    write_chunk(png, "eXIf", "", 0, header->exif);
    write_chunk(png, "iTXt", XMP_START, sizeof XMP_START, header->xmp);
    if (BYTE_ORDER == LITTLE_ENDIAN)
        png_set_swap(png);
    return 0;
}

static int pack_profile(Span profile, Buffer *out, Error *err) {
    if (profile.size == 0)
        return 0;

    uLongf size = compressBound(profile.size);
    if (!buffer_extend(out, size) || compress(out->data, &size, profile.data, profile.size) != Z_OK)
        return error_memory(err);

    out->size = size;
    return 0;
}

int png_encoder_new(int fd, const PictureHeader *header, PngPacking packing, Encoder **ret, Error *err) {
    PngEncoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder)
        return error_memory(err);
    encoder->base = (Encoder){write_row, finish, free_encoder};
    *ret = &encoder->base;

    encoder->file = fdopen(dup(fd), "w");
    if (!encoder->file)
        return error_of_encoder(err, errno, "");

    encoder->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, encoder, on_error, NULL);
    encoder->info = png_create_info_struct(encoder->png);
    if (!encoder->info)
        return error_memory(err);

    _cleanup_(buffer_done) Buffer profile = {0};
    int r = pack_profile(header->profile, &profile, err);
    if (r < 0)
        return r;
    return write_header(encoder, header, buffer_span(&profile), packing, err);
}
