/* Writes a picture file row by row. libvips's own savers cannot put Exif into a TIFF, and invent a resolution
 * and Exif fields for a picture that has none. So these use the formats' libraries directly. */
#pragma once

#include "base/error.h"
#include "client/render/picture-shape.h"

/* In a JPEG, each of the two must fit into one segment, behind a label that ends in a NUL. */
#define JPEG_EXIF_LABEL "Exif\0"
#define JPEG_XMP_LABEL "http://ns.adobe.com/xap/1.0/"
#define JPEG_SEGMENT_MAX 65533

/* All that a file says besides its pixels. Each span may be empty. */
typedef struct PictureHeader {
    PictureShape shape;
    Span profile;
    Span exif; /* a block as a TIFF file starts, without a label */
    Span xmp;
} PictureHeader;

/* Each format's own struct begins with this one. */
typedef struct Encoder Encoder;
struct Encoder {
    int (*write_row)(Encoder *encoder, uint8_t *row, Error *err); /* this may change the row */
    int (*finish)(Encoder *encoder, Error *err);
    void (*free)(Encoder *encoder);
};

static inline void encoder_freep(Encoder **encoder) {
    if (*encoder)
        (*encoder)->free(*encoder);
}

typedef enum PngPacking {
    PNG_PACKED,
    PNG_UNPACKED,      /* for a file that is read once */
    PNG_REPEATED_ROWS, /* quick, and small if most rows are like the one above */
} PngPacking;

/* The file must be empty, and its descriptor stays the caller's. Free the encoder even after a failure. */

/* The shape must have 8 bits and no opacity. */
int jpeg_encoder_new(int fd, const PictureHeader *header, Encoder **ret, Error *err);
/* The shape must not be CMYK. */
int png_encoder_new(int fd, const PictureHeader *header, PngPacking packing, Encoder **ret, Error *err);
int tiff_encoder_new(int fd, const PictureHeader *header, Encoder **ret, Error *err);

/* Fails with the cause of a failed write if there was one, and otherwise with a library's message. */
static inline int error_of_encoder(Error *err, int write_errno, const char *message) {
    return error_set(err, -EIO, "its copy cannot be written: %s",
                     write_errno > 0 ? strerror(write_errno) : message);
}
