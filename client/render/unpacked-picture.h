/* A picture that iccmatch-picture has decoded for printing, as files in the job's folder. */
#pragma once

#include "client/document/input.h"
#include "client/render/picture-shape.h"

/* The bare pixels, without opacity. They stay only if the picture has a guide. */
#define UNPACKED_PIXELS "picture.raw"
/* The upright picture as a PNG of 8 bits, which the stock filters can read. CMYK has become sRGB in it. */
#define UNPACKED_STAND_IN "picture.png"
/* A PNG as picture-guide.h describes. There is one if the stand-in cannot hold the picture's values. */
#define UNPACKED_GUIDE "guide.png"

/* The axes of the upright picture. */
typedef enum PictureAxis {
    AXIS_ACROSS,
    AXIS_DOWN,
    N_AXES,
} PictureAxis;

typedef struct UnpackedPicture {
    PictureShape shape; /* of the upright picture */
    const uint8_t *top_left;
    ptrdiff_t steps[N_AXES]; /* from one pixel to the next, in bytes */
    DocumentFile file;
} UnpackedPicture;

/* The shape is that in which the pixels are stored. Close the picture even after a failure. */
int unpacked_picture_open(const char *folder, const PictureShape *shape, UnpackedPicture *ret, Error *err);
/* This takes a zeroed picture too. */
void unpacked_picture_close(UnpackedPicture *picture);

static inline uint32_t shape_length(const PictureShape *shape, PictureAxis axis) {
    return axis == AXIS_ACROSS ? shape->width : shape->height;
}
