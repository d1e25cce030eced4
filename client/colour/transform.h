/* The one colour transform. Printing, soft proofs and gamuts all convert through it. */
#pragma once

#include "base/error.h"
#include "base/span.h"
#include "client/colour/intent.h"
#include "client/colour/pixel.h"

typedef enum TransformKind {
    TRANSFORM_PROFILES, /* from the source profile to the destination profile */
    TRANSFORM_LINK,     /* through a device link, by the intent that the link was made with */
    TRANSFORM_IDENTITY, /* the values stay, and only their layout changes */
} TransformKind;

/* The printer's black ink for each darkness of a source's black, from 0 for bare paper to 255 for solid. */
typedef struct BlackCurve {
    uint16_t ink[256];
} BlackCurve;

/* Which pixels are not converted, but get the printer's own black. */
typedef enum KeptBlack {
    KEEP_NO_BLACK,
    KEEP_BLACK_INK,   /* those that are grey, or have no ink but black */
    KEEP_BLACK_MARKS, /* those that black-mark.h describes */
} KeptBlack;

typedef struct TransformSpec {
    TransformKind kind;
    Intent intent;
    PixelLayout input;
    PixelLayout output;

    /* These are the bytes of ICC profiles. An empty source or destination stands for CIELAB if that is its
     * layout's space, and otherwise for sRGB. */
    Span source;
    Span destination;
    Span link;
    /* If this is set, colours go to that CMYK profile by relative-bpc first, and the kind is for the way on
     * from there. Such a transform cannot be exact. */
    Span press;

    const BlackCurve *black_curve; /* needed to keep black for a CMYK output */
    KeptBlack kept_black;
    bool neutral; /* between profiles, every colour becomes the grey of its lightness */
    bool exact;   /* nothing is interpolated, which is slow for each pixel */
} TransformSpec;

typedef struct Transform Transform;

/* The profiles' bytes are not needed afterwards. Fails with -EBADMSG if lcms2 cannot use them. */
int transform_new(const TransformSpec *spec, Transform **ret, Error *err);
void transform_free(Transform *transform);

/* Changes the layouts of a transform that is not exact. Their spaces must stay the same. */
void transform_set_layouts(Transform *transform, PixelLayout input, PixelLayout output);

/* Does a moment of the work that later pixels might need, for a caller that has time to spare. Returns false
 * once there is none left. */
bool transform_prepare_more(Transform *transform);

/* Converts so many pixels. Padding in the output becomes 0xff, unless the transform is exact. Several threads
 * may use one transform at once. */
void transform_apply(Transform *transform, const void *input, void *output, size_t count);

static inline void transform_freep(Transform **transform) {
    transform_free(*transform);
}

/* Gives the space of a device's values. Fails unless the profile describes a grey, RGB, CMY or CMYK device. */
int pixel_space_of_device(Span profile, PixelSpace *ret, Error *err);
