#include "client/picture/decode-odd-tiff.h"

#include <math.h>
#include <tiffio.h>

#include "base/buffer.h"
#include "client/render/picture-task.h"

#define SAMPLES_MAX (CHANNELS_MAX + 1)

/* A half has a sign, five bits of exponent and ten of fraction. */
#define HALF_SIGN 0x8000
#define HALF_FRACTION_BITS 10
#define HALF_EXPONENT_BIAS 15

typedef struct OddTiff {
    TIFF *tiff;
    uint32_t width, height;
    uint16_t bits, samples, format;
} OddTiff;

static void odd_tiff_done(OddTiff *file) {
    if (file->tiff)
        TIFFClose(file->tiff);
}

static uint16_t short_field(TIFF *tiff, uint32_t tag) {
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static bool can_decode(const OddTiff *file) {
    uint16_t photometric = short_field(file->tiff, TIFFTAG_PHOTOMETRIC);
    bool has_plain_colours = photometric == PHOTOMETRIC_MINISBLACK || photometric == PHOTOMETRIC_RGB ||
                             photometric == PHOTOMETRIC_SEPARATED;
    bool has_plain_rows =
        !TIFFIsTiled(file->tiff) && short_field(file->tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG;
    bool is_integer = file->format == SAMPLEFORMAT_UINT && file->bits < 16;
    bool is_float = file->format == SAMPLEFORMAT_IEEEFP && (file->bits == 16 || file->bits == 64);

    return has_plain_colours && has_plain_rows && (is_integer || is_float) && file->samples <= SAMPLES_MAX;
}

/* Negative numbers and the tiniest are all black here. */
static double value_of_half(uint16_t half) {
    int exponent = half >> HALF_FRACTION_BITS;
    if ((half & HALF_SIGN) || exponent == 0)
        return 0;

    int whole = 1 << HALF_FRACTION_BITS;
    return ldexp(whole + half % whole, exponent - HALF_EXPONENT_BIAS - HALF_FRACTION_BITS);
}

/* Returns a sample of the row, with 1 for its highest value. Integers are packed, the highest bit first. */
static double sample_at(const OddTiff *file, Span row, size_t position) {
    if (file->format == SAMPLEFORMAT_UINT) {
        size_t bit = position * file->bits;
        uint32_t highest = (1U << file->bits) - 1;
        return (double)(span_be32(row, bit / 8) >> (32 - file->bits - bit % 8) & highest) / highest;
    }

    if (file->bits == 16) {
        uint16_t half;
        memcpy(&half, row.data + position * sizeof half, sizeof half);
        return value_of_half(half);
    }

    double value;
    memcpy(&value, row.data + position * sizeof value, sizeof value);
    return value;
}

static int read_rows(const OddTiff *file, uint8_t *pixels, Error *err) {
    size_t count = (size_t)file->width * file->samples;
    _cleanup_(buffer_done) Buffer row = {0};
    if (!buffer_extend(&row, (size_t)TIFFScanlineSize(file->tiff) + sizeof(uint32_t)))
        return error_memory(err);

    for (uint32_t y = 0; y < file->height; y++) {
        if (TIFFReadScanline(file->tiff, row.data, y, 0) < 0)
            return error_set(err, -EBADMSG,
                             "its pixels cannot be decoded; the file may be truncated or damaged");

        for (size_t i = 0; i < count; i++, pixels += sizeof(uint16_t)) {
            uint16_t value =
                (uint16_t)lround(fmin(fmax(sample_at(file, buffer_span(&row), i), 0), 1) * UINT16_MAX);
            memcpy(pixels, &value, sizeof value);
        }
    }
    return 0;
}

int odd_tiff_decode(const char *path, Picture *picture, Error *err) {
    _cleanup_(odd_tiff_done) OddTiff file = {.tiff = TIFFOpen(path, "rm")};
    if (!file.tiff)
        return error_set(err, -EBADMSG, "the file is truncated or damaged");

    TIFFGetField(file.tiff, TIFFTAG_IMAGEWIDTH, &file.width);
    TIFFGetField(file.tiff, TIFFTAG_IMAGELENGTH, &file.height);
    file.bits = short_field(file.tiff, TIFFTAG_BITSPERSAMPLE);
    file.samples = short_field(file.tiff, TIFFTAG_SAMPLESPERPIXEL);
    file.format = short_field(file.tiff, TIFFTAG_SAMPLEFORMAT);
    if (!can_decode(&file))
        return error_set(err, -ENOTSUP, "this kind of TIFF with %u bits is not decoded; save it with 8 or 16",
                         file.bits);

    uint8_t *pixels;
    int r = picture_allocate(picture, file.width, file.height, file.samples, 16, &pixels, err);
    if (r < 0)
        return r;

    vips_image_set_int(picture->image, VIPS_META_ORIENTATION, short_field(file.tiff, TIFFTAG_ORIENTATION));
    if (!TIFFLastDirectory(file.tiff))
        picture->losses |= LOST_PAGES;
    return read_rows(&file, pixels, err);
}
