/* A picture whose pixels libvips makes when they are asked for, once and from top to bottom. */
#pragma once

#include <vips/vips.h>

#include "client/colour/transform.h"
#include "client/picture/encoder.h"

typedef struct Picture {
    VipsImage *image;
    PictureShape shape;
    unsigned losses; /* PictureLoss bits */
} Picture;

static inline void image_unrefp(VipsImage **image) {
    if (*image)
        g_object_unref(*image);
}

/* Refuses a picture by the size that its header states, before anything is decoded. */
int check_pixel_limit(uint32_t width, uint32_t height, Error *err);

/* Fails with what libvips has last complained of. */
int error_from_vips(Error *err);
/* Takes the status of a call of libvips, which has made the next image from the picture's. */
int picture_advance(Picture *picture, int status, VipsImage *const *next, Error *err);

/* Gives the picture an image in memory, of samples with 8 or 16 bits, which the caller then fills. */
int picture_allocate(Picture *picture, uint32_t width, uint32_t height, uint32_t bands, uint32_t bits,
                     uint8_t **ret, Error *err);

/* Returns the metadata that the decoder has found under one of libvips's names. */
Span picture_block(const Picture *picture, const char *name);

/* Makes the colours what they are where the picture is opaque, if they have been darkened by their opacity. */
int picture_unpremultiply(Picture *picture, Error *err);
/* Lays the picture on white paper, if it has opacity. */
int picture_flatten(Picture *picture, Error *err);
/* Has the colours converted to this model and depth. The picture takes the transform over. */
int picture_transform(Picture *picture, Transform *transform, ColourModel model, uint32_t bits, Error *err);
/* Gives the encoder all rows, and finishes it. */
int picture_write(const Picture *picture, Encoder *encoder, Error *err);
