/* An Exif block has the form of a TIFF file, and its offsets count from its start. So the file begins with that
 * block, and libtiff appends the picture, whose fields point back into it. */
#include "client/picture/encoder.h"

#include <tiffio.h>

#include "base/file.h"
#include "client/document/tiff-fields.h"

#define STRIP_SIZE (256 * KIB)
#define FIRST_DIRECTORY_FIELD 4

typedef struct TiffEncoder {
    Encoder base;
    TIFF *tiff;
    uint32_t row;
    Error error;
} TiffEncoder;

/* Only the first error is the cause. */
_printf_(4, 0) static int on_error(TIFF *tiff, void *userdata, const char *module, const char *format,
                                   va_list ap) {
    (void)tiff, (void)module;
    int write_errno = errno;
    TiffEncoder *encoder = userdata;

    char message[256];
    vsnprintf(message, sizeof message, format, ap);
    if (!*encoder->error.message)
        (void)error_of_encoder(&encoder->error, write_errno, message);
    return 1;
}

static int check_libtiff(const TiffEncoder *encoder, bool has_succeeded, Error *err) {
    if (*encoder->error.message) {
        *err = encoder->error;
        return -EIO;
    }
    return has_succeeded ? 0 : error_of_encoder(err, 0, "libtiff refuses it");
}

static int write_row(Encoder *base, uint8_t *row, Error *err) {
    TiffEncoder *encoder = (TiffEncoder *)base;
    errno = 0;
    return check_libtiff(encoder, TIFFWriteScanline(encoder->tiff, row, encoder->row++, 0) >= 0, err);
}

static int finish(Encoder *base, Error *err) {
    TiffEncoder *encoder = (TiffEncoder *)base;
    errno = 0;
    int r = check_libtiff(encoder, TIFFWriteDirectory(encoder->tiff), err);
    if (r < 0)
        return r;

    /* A network's disk may report a failure only now, and libtiff would overlook it. */
    int fd = TIFFFileno(encoder->tiff);
    TIFFCleanup(TAKE(encoder->tiff));
    return close(fd) == 0 ? 0 : error_of_encoder(err, errno, "");
}

static void free_encoder(Encoder *base) {
    TiffEncoder *encoder = (TiffEncoder *)base;
    if (encoder->tiff)
        TIFFClose(encoder->tiff);
    free(encoder);
}

static uint16_t photometric_of_model(ColourModel model) {
    if (model == MODEL_GREY)
        return PHOTOMETRIC_MINISBLACK;
    return model == MODEL_RGB ? PHOTOMETRIC_RGB : PHOTOMETRIC_SEPARATED;
}

static void describe_pixels(TIFF *tiff, const PictureShape *shape) {
    size_t row_size = shape->width * shape_pixel_size(shape);

    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, shape->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, shape->height);
    TIFFSetField(tiff, TIFFTAG_ORIENTATION, shape->orientation);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, shape->bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, shape_colours(shape) + shape->has_alpha);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, photometric_of_model(shape->model));
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, (uint32_t)MIN(MAX(STRIP_SIZE / row_size, 1), shape->height));
    if (shape->has_alpha)
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &(uint16_t){EXTRASAMPLE_UNASSALPHA});

    if (shape->resolution.across > 0) {
        TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
        TIFFSetField(tiff, TIFFTAG_XRESOLUTION, shape->resolution.across);
        TIFFSetField(tiff, TIFFTAG_YRESOLUTION, shape->resolution.down);
    }
}

/* The picture's own directory takes the place of the block's first. */
static void adopt_exif_fields(TIFF *tiff, Span block) {
    static const uint16_t texts[] = {TIFFTAG_DOCUMENTNAME, TIFFTAG_IMAGEDESCRIPTION, TIFFTAG_MAKE,
                                     TIFFTAG_MODEL,        TIFFTAG_SOFTWARE,         TIFFTAG_DATETIME,
                                     TIFFTAG_ARTIST,       TIFFTAG_HOSTCOMPUTER,     TIFFTAG_COPYRIGHT};
    static const uint16_t directories[] = {TIFFTAG_EXIFIFD, TIFFTAG_GPSIFD};

    _cleanup_(arena_done) Arena arena = {0};
    TiffBlock exif;
    if (!tiff_block_open(block, &exif))
        return;

    for (size_t i = 0; i < ELEMENTSOF(texts); i++) {
        Span data = tiff_find_field(&exif, exif.first_directory, texts[i]).data;
        if (data.size > 0)
            TIFFSetField(tiff, texts[i], arena_strndup(&arena, (const char *)data.data, data.size));
    }

    for (size_t i = 0; i < ELEMENTSOF(directories); i++) {
        uint64_t offset = tiff_find_integer(&exif, exif.first_directory, directories[i]);
        if (offset > 0)
            TIFFSetField(tiff, directories[i], offset);
    }
}

/* Leaves a TIFF file that has no directory yet. */
static int write_exif_block(int fd, Span block, Error *err) {
    static const uint8_t no_directory[4];

    if (file_write_all(fd, block) < 0 ||
        pwrite(fd, no_directory, sizeof no_directory, FIRST_DIRECTORY_FIELD) < 0)
        return error_of_encoder(err, errno, "");
    lseek(fd, 0, SEEK_SET);
    return 0;
}

static int open_tiff(TiffEncoder *encoder, int fd, const char *mode, Error *err) {
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return error_memory(err);

    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, encoder);
    errno = 0;
    encoder->tiff = TIFFFdOpenExt(dup(fd), "", mode, options);
    TIFFOpenOptionsFree(options);
    return check_libtiff(encoder, encoder->tiff != NULL, err);
}

int tiff_encoder_new(int fd, const PictureHeader *header, Encoder **ret, Error *err) {
    TiffEncoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder)
        return error_memory(err);
    encoder->base = (Encoder){write_row, finish, free_encoder};
    *ret = &encoder->base;

    bool has_exif = header->exif.size > 0;
    int r = has_exif ? write_exif_block(fd, header->exif, err) : 0;
    if (r >= 0)
        r = open_tiff(encoder, fd, has_exif ? "a" : "w", err);
    if (r < 0)
        return r;

    describe_pixels(encoder->tiff, &header->shape);
    adopt_exif_fields(encoder->tiff, header->exif);
    if (header->xmp.size > 0)
        TIFFSetField(encoder->tiff, TIFFTAG_XMLPACKET, (uint32_t)header->xmp.size, header->xmp.data);
    return check_libtiff(
        encoder,
        TIFFSetField(encoder->tiff, TIFFTAG_ICCPROFILE, (uint32_t)header->profile.size, header->profile.data),
        err);
}
