/* The size and the samples of a decoded picture. Its pixels are interleaved, with any opacity last, and samples
 * of 16 bits have this machine's byte order. */
#pragma once

#include "client/render/raster-format.h"

/* This is Exif's number for a picture whose first row is its top, from left to right. */
#define ORIENTATION_UPRIGHT 1
#define ORIENTATION_LAST 8

typedef struct PictureShape {
    uint32_t width, height; /* as the pixels are stored */
    uint32_t orientation;   /* Exif's number for the way in which they are to be turned */
    Resolution resolution;

    ColourModel model; /* grey, RGB or CMYK */
    uint32_t bits;     /* 8 or 16 */
    bool has_alpha;
} PictureShape;

static inline uint32_t shape_colours(const PictureShape *shape) {
    return pixel_space_channels(pixel_space_of_model(shape->model));
}

static inline size_t shape_pixel_size(const PictureShape *shape) {
    return (size_t)(shape_colours(shape) + shape->has_alpha) * (shape->bits / 8);
}

/* Describes the colours of a picture without opacity. */
static inline PixelLayout shape_layout(const PictureShape *shape) {
    return (PixelLayout){.space = pixel_space_of_model(shape->model),
                         .sample = shape->bits == 8 ? SAMPLE_8 : SAMPLE_16};
}

/* Returns whether a PNG of 8 bits can hold all of the picture's values. */
static inline bool shape_fits_plain_png(const PictureShape *shape) {
    return shape->bits == 8 && shape->model != MODEL_CMYK;
}
