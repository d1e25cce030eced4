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

/* Fails with what libvips has last complained of. */
int error_from_vips(Error *err);
/* Takes the status of a call of libvips, which has made the next image from the picture's. */
int picture_advance(Picture *picture, int status, VipsImage *const *next, Error *err);

/* Lays the picture on white paper, if it has opacity. */
int picture_flatten(Picture *picture, Error *err);
/* Has the colours converted to this model and depth. The picture takes the transform over. */
int picture_transform(Picture *picture, Transform *transform, ColourModel model, uint32_t bits, Error *err);
/* Gives the encoder all rows, and finishes it. */
int picture_write(const Picture *picture, Encoder *encoder, Error *err);
