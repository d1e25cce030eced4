#include "client/render/cmyk-tiff.h"

#include "client/document/format.h"

#if HAVE_TIFF && HAVE_JPEG
#include <jpeglib.h>
#include <sys/wait.h>
#include <tiffio.h>

#define CMYK_CHANNELS 4
#define BEST_QUALITY 100
#define CENTIMETRES_PER_INCH 2.54

/* These are the exit statuses of the process that rewrites the file. */
typedef enum RewriteStatus {
    REWRITE_NOT_CMYK = 0,
    REWRITE_FAILED = EXIT_FAILURE, /* libjpeg exits with this too */
    REWRITE_DONE,
} RewriteStatus;

/* Returns 0 for a tag that is absent. */
static uint16_t short_tag(TIFF *tiff, uint32_t tag) {
    uint16_t value = 0;
    TIFFGetField(tiff, tag, &value);
    return value;
}

/* The picture's size on paper is to stay as cups-filters takes it. Returns 0 if the file gives none. */
static uint16_t pixels_per_inch(TIFF *tiff, uint32_t tag) {
    uint16_t unit = short_tag(tiff, TIFFTAG_RESOLUTIONUNIT);
    float value = 0;
    if (!TIFFGetField(tiff, tag, &value) || (unit != RESUNIT_INCH && unit != RESUNIT_CENTIMETER))
        return 0;

    double per_inch = unit == RESUNIT_INCH ? value : value * CENTIMETRES_PER_INCH;
    return (uint16_t)MIN(MAX(per_inch, 0.0), (double)UINT16_MAX);
}

static void describe_picture(TIFF *tiff, struct jpeg_compress_struct *jpeg) {
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &jpeg->image_width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &jpeg->image_height);
    jpeg->input_components = CMYK_CHANNELS;
    jpeg->in_color_space = JCS_CMYK;

    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, BEST_QUALITY, /* force_baseline= */ TRUE);
    /* With Adobe's marker, readers invert the values. */
    jpeg->write_Adobe_marker = FALSE;

    jpeg->X_density = pixels_per_inch(tiff, TIFFTAG_XRESOLUTION);
    jpeg->Y_density = pixels_per_inch(tiff, TIFFTAG_YRESOLUTION);
    jpeg->density_unit = jpeg->X_density > 0 && jpeg->Y_density > 0;
    jpeg->write_JFIF_header = TRUE;
}

static RewriteStatus write_jpeg(TIFF *tiff, FILE *out) {
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, out);
    describe_picture(tiff, &jpeg);

    jpeg_start_compress(&jpeg, /* write_all_tables= */ TRUE);
    JSAMPROW row = _TIFFmalloc(TIFFScanlineSize(tiff));
    for (uint32_t y = 0; y < jpeg.image_height; y++)
        if (!row || TIFFReadScanline(tiff, row, y, 0) < 0 || jpeg_write_scanlines(&jpeg, &row, 1) != 1)
            return REWRITE_FAILED;
    jpeg_finish_compress(&jpeg);

    return fclose(out) == 0 ? REWRITE_DONE : REWRITE_FAILED;
}

static bool has_plain_rows(TIFF *tiff) {
    return short_tag(tiff, TIFFTAG_BITSPERSAMPLE) == 8 &&
           short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL) == CMYK_CHANNELS &&
           short_tag(tiff, TIFFTAG_PLANARCONFIG) != PLANARCONFIG_SEPARATE &&
           short_tag(tiff, TIFFTAG_ORIENTATION) <= ORIENTATION_TOPLEFT;
}

/* This runs in a process of its own, which frees everything by ending. */
static RewriteStatus rewrite(const char *path, const char *jpeg_path) {
    TIFFSetWarningHandler(NULL);
    TIFFSetErrorHandler(NULL);

    TIFF *tiff = TIFFOpen(path, "r");
    if (!tiff || short_tag(tiff, TIFFTAG_PHOTOMETRIC) != PHOTOMETRIC_SEPARATED)
        return REWRITE_NOT_CMYK;

    FILE *out = fopen(jpeg_path, "wxe");
    if (!out || !has_plain_rows(tiff))
        return REWRITE_FAILED;
    return write_jpeg(tiff, out);
}

int cmyk_tiff_to_jpeg(const char *path, const char *jpeg_path, bool *ret_written, Error *err) {
    *ret_written = false;
    if (document_recognise_file(path) != FORMAT_TIFF)
        return 0;

    pid_t child = fork();
    if (child == 0)
        _exit((int)rewrite(path, jpeg_path));

    int status = 0;
    bool has_exited = child > 0 && waitpid(child, &status, 0) >= 0 && WIFEXITED(status);
    if (!has_exited || WEXITSTATUS(status) == REWRITE_FAILED)
        return error_set(err, -ENOTSUP,
                         "a CMYK TIFF can be converted only if it is upright, interleaved and of 8 bits");

    *ret_written = WEXITSTATUS(status) == REWRITE_DONE;
    return 0;
}

#else

int cmyk_tiff_to_jpeg(const char *path, const char *jpeg_path, bool *ret_written, Error *err) {
    (void)jpeg_path;
    *ret_written = false;

    if (HAVE_TIFF && document_recognise_file(path) == FORMAT_TIFF)
        return error_set(err, -ENOTSUP, "this iccmatch was built without libjpeg, which it needs for TIFF");
    return 0;
}

#endif
