#include "client/render/cmyk-tiff.h"

#if HAVE_TIFF && HAVE_JPEG
#include <jpeglib.h>
#include <sys/wait.h>
#include <tiffio.h>

#include "client/document/format.h"

typedef enum Outcome {
    OUTCOME_NOT_CMYK = 0,
    OUTCOME_FAILED = EXIT_FAILURE, /* as libjpeg exits */
    OUTCOME_WRITTEN,
} Outcome;

/* A tag's value is 0 where it is absent. */
static uint16_t short_tag(TIFF *tiff, uint32_t tag) {
    uint16_t value = 0;
    TIFFGetField(tiff, tag, &value);
    return value;
}

/* The picture's size on paper is to stay as cups-filters takes it. */
static uint16_t pixels_per_inch(TIFF *tiff, uint32_t tag) {
    uint16_t unit = short_tag(tiff, TIFFTAG_RESOLUTIONUNIT);
    float value = 0;
    if (!TIFFGetField(tiff, tag, &value) || (unit != RESUNIT_INCH && unit != RESUNIT_CENTIMETER))
        return 0;
    return (uint16_t)MIN(MAX(value * (unit == RESUNIT_INCH ? 1 : 2.54), 0.0), 65535.0);
}

static Outcome write_jpeg(TIFF *tiff, FILE *out) {
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, out);
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &jpeg.image_width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &jpeg.image_height);
    jpeg.input_components = 4;
    jpeg.in_color_space = JCS_CMYK;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 100, /* force_baseline= */ TRUE);
    /* With Adobe's marker, readers invert the values. */
    jpeg.write_Adobe_marker = FALSE;
    jpeg.X_density = pixels_per_inch(tiff, TIFFTAG_XRESOLUTION);
    jpeg.Y_density = pixels_per_inch(tiff, TIFFTAG_YRESOLUTION);
    jpeg.density_unit = jpeg.X_density > 0 && jpeg.Y_density > 0;
    jpeg.write_JFIF_header = TRUE;
    jpeg_start_compress(&jpeg, /* write_all_tables= */ TRUE);
    JSAMPROW row = _TIFFmalloc(TIFFScanlineSize(tiff));
    for (uint32_t y = 0; y < jpeg.image_height; y++)
        if (!row || TIFFReadScanline(tiff, row, y, 0) < 0 || jpeg_write_scanlines(&jpeg, &row, 1) != 1)
            return OUTCOME_FAILED;
    jpeg_finish_compress(&jpeg);
    return fclose(out) == 0 ? OUTCOME_WRITTEN : OUTCOME_FAILED;
}

/* In a process of its own, which frees all by ending. */
static Outcome rewrite(const char *path, const char *jpeg_path) {
    TIFFSetWarningHandler(NULL);
    TIFFSetErrorHandler(NULL);
    TIFF *tiff = TIFFOpen(path, "r");
    if (!tiff || short_tag(tiff, TIFFTAG_PHOTOMETRIC) != PHOTOMETRIC_SEPARATED)
        return OUTCOME_NOT_CMYK;
    FILE *out = fopen(jpeg_path, "wxe");
    if (!out || short_tag(tiff, TIFFTAG_BITSPERSAMPLE) != 8 || short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL) != 4 ||
        short_tag(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ||
        short_tag(tiff, TIFFTAG_ORIENTATION) > ORIENTATION_TOPLEFT)
        return OUTCOME_FAILED;
    return write_jpeg(tiff, out);
}

int cmyk_tiff_to_jpeg(const char *path, const char *jpeg_path, Error *err) {
    int status = 0;
    if (document_recognize_file(path) != FORMAT_TIFF)
        return 0;
    pid_t child = fork();
    if (child == 0)
        _exit((int)rewrite(path, jpeg_path));
    if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status) ||
        WEXITSTATUS(status) == OUTCOME_FAILED)
        return error_set(err, -ENOTSUP,
                         "a CMYK TIFF can be converted only if it is upright, interleaved and of 8 bits");
    return WEXITSTATUS(status) == OUTCOME_WRITTEN;
}

#else

#include "client/document/format.h"

int cmyk_tiff_to_jpeg(const char *path, const char *jpeg_path, Error *err) {
    (void)jpeg_path;
    return HAVE_TIFF && document_recognize_file(path) == FORMAT_TIFF
               ? error_set(err, -ENOTSUP, "this iccmatch was built without libjpeg, which it needs for TIFF")
               : 0;
}

#endif
