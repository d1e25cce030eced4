#include "client/render/stock-reading.h"

#include "base/text.h"
#include "client/document/input.h"
#include "client/document/tiff-layout.h"
#include "client/render/picture-task.h"

#define PNG_DEPTH_OFFSET 24
#define PNG_TYPE_OFFSET 25
#define PNG_TYPE_HAS_ALPHA 4
#define JPEG_FIRST_MARKER_OFFSET 3
#define JPEG_APP_MARKERS 0xe0

/* iccmatch.types leads these to the filter, only to keep them from the printer. */
static bool is_undecodable_picture(Span file) {
    static const char *const names[] = {"ISO media",   "JPM",           "Motion JPEG 2000", "JPEG XR",
                                        "OpenEXR",     "XCF",           "Canon raw",        "Fujifilm raw",
                                        "Olympus raw", "Panasonic raw", "Minolta raw",      "Sigma raw"};

    return text_position(names, ELEMENTSOF(names), foreign_format_name(file), SIZE_MAX) != SIZE_MAX;
}

static StockReading reading_of_tiff(Span file) {
    TiffLayout layout = tiff_layout_of(file);
    if (!layout.is_baseline)
        return STOCK_CANNOT_READ;
    if (layout.is_cmyk)
        return STOCK_MISREADS;
    return layout.has_odd_extra ? STOCK_READS_COARSELY : STOCK_READS_ALL;
}

static StockReading reading_of_png(Span file) {
    bool has_alpha = span_u8(file, PNG_TYPE_OFFSET) & PNG_TYPE_HAS_ALPHA;
    return has_alpha || span_u8(file, PNG_DEPTH_OFFSET) == 16 ? STOCK_READS_COARSELY : STOCK_READS_ALL;
}

static StockReading reading_of_bytes(Span file) {
    DocumentFormat format = document_recognise(file);

    switch (format) {
    case FORMAT_JPEG:
        /* They know a JPEG only by a segment for applications at its start. */
        return (span_u8(file, JPEG_FIRST_MARKER_OFFSET) & 0xf0) == JPEG_APP_MARKERS ? STOCK_READS_ALL
                                                                                    : STOCK_CANNOT_READ;
    case FORMAT_PNG:
        return reading_of_png(file);
    case FORMAT_TIFF:
        return reading_of_tiff(file);
    case FORMAT_FOREIGN:
        return is_undecodable_picture(file) ? STOCK_CANNOT_READ : STOCK_READS_ALL;
    default:
        return format_is_decodable(format) || format == FORMAT_PSD ? STOCK_CANNOT_READ : STOCK_READS_ALL;
    }
}

StockReading stock_reading_of(const char *path) {
    _cleanup_(input_close) DocumentFile input;
    if (input_open(path, 0, &input, &(Error){0}) < 0)
        return STOCK_READS_ALL;
    return reading_of_bytes(input.bytes);
}

static int decode(const char *path, Error *err) {
    return picture_task_run(&(PictureTask){.action = PICTURE_CHECK}, path, /* folder= */ "",
                            &(PictureReport){0}, err);
}

int picture_check_printable(const char *path, Error *err) {
    if (stock_reading_of(path) == STOCK_CANNOT_READ)
        return decode(path, err);

    /* The stock filters print what there is of a damaged JPEG or TIFF, but fail on such a PNG. */
    bool is_damaged_png = document_recognise_file(path) == FORMAT_PNG && decode(path, err) == -EBADMSG;
    return is_damaged_png ? -EBADMSG : 0;
}

int picture_check_convertible(const char *path, Error *err) {
    return stock_reading_of(path) == STOCK_MISREADS ? decode(path, err) : 0;
}
