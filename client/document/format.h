/* Recognises a file's format by its content. */
#pragma once

#include "base/span.h"

/* "<?xm" in EBCDIC. */
#define XML_START_IN_EBCDIC "\x4c\x6f\xa7\x94"

typedef enum DocumentFormat {
    FORMAT_UNKNOWN,
    FORMAT_JP2,
    FORMAT_JPEG,
    FORMAT_PNG,
    FORMAT_TIFF,
    FORMAT_PDF,
    FORMAT_PPML,
    FORMAT_WEBP,
    FORMAT_AVIF,
    FORMAT_HEIF,
    FORMAT_JXL,
    FORMAT_PSD,
    FORMAT_BMP,
    FORMAT_GIF,
    FORMAT_FOREIGN, /* a format that iccmatch recognises, but does not read */
    N_FORMATS,
} DocumentFormat;

/* Any XML but SVG counts as PPML, and an ICC profile counts as FORMAT_UNKNOWN. */
DocumentFormat document_recognise(Span file);
/* Returns FORMAT_UNKNOWN for a file that cannot be read. */
DocumentFormat document_recognise_file(const char *path);

static inline bool format_is_document(DocumentFormat format) {
    return format != FORMAT_UNKNOWN && format != FORMAT_FOREIGN;
}

/* Returns whether the format is one of those whose pixels iccmatch can decode. */
static inline bool format_is_decodable(DocumentFormat format) {
    return format == FORMAT_JPEG || format == FORMAT_PNG || format == FORMAT_TIFF || format == FORMAT_WEBP ||
           format == FORMAT_AVIF || format == FORMAT_HEIF || format == FORMAT_JXL || format == FORMAT_JP2;
}

#define DECODABLE_FORMATS "JPEG, PNG, TIFF, WebP, AVIF, HEIC, JPEG XL and JPEG 2000"

const char *format_name(DocumentFormat format);
/* Returns the name of the real format of a file that is FORMAT_FOREIGN. */
const char *foreign_format_name(Span file);
