/* The one colour transform. Printing, soft proofs and gamuts all convert through it, and it alone calls lcms2's
 * engine. */
#pragma once

#include "base/error.h"
#include "base/span.h"
#include "client/colour/intent.h"

typedef enum PixelSpace {
    PIXEL_GREY,
    PIXEL_RGB,
    PIXEL_CMY,
    PIXEL_CMYK,
    PIXEL_LAB,
} PixelSpace;

typedef enum SampleType {
    SAMPLE_8,
    SAMPLE_16,         /* in this machine's byte order */
    SAMPLE_16_SWAPPED, /* in the other byte order */
    SAMPLE_DOUBLE,     /* only for PIXEL_LAB */
} SampleType;

typedef enum InkOrder {
    INKS_CMYK,
    INKS_KCMY,
    INKS_YMCK,
} InkOrder;

/* How pixels lie in memory. Their samples are interleaved. */
typedef struct PixelLayout {
    PixelSpace space;
    SampleType sample;
    uint32_t padding; /* samples after the colours, which are not converted */
    bool inverted;    /* 0 is white, as when grey is given as black ink */
    InkOrder ink_order;
} PixelLayout;

typedef enum TransformKind {
    TRANSFORM_PROFILES, /* from the source profile to the destination profile */
    TRANSFORM_LINK,     /* through a device link, by the intent that the link was made with */
    TRANSFORM_IDENTITY, /* the values stay, and only their layout changes */
} TransformKind;

typedef struct TransformSpec {
    TransformKind kind;
    PixelLayout input;
    PixelLayout output;

    /* These are the bytes of ICC profiles. An empty source or destination stands for CIELAB if that is its
     * layout's space, and otherwise for sRGB. */
    Span source;
    Span destination;
    Span link;

    Intent intent;
    bool keep_black; /* from CMYK to CMYK, black ink alone stays so, unless the intent is absolute */
    bool neutral;    /* between profiles, every colour becomes the grey of its lightness */
    bool exact;      /* no table is computed, so it is quick to make, exact, and slow for each pixel */
} TransformSpec;

typedef struct Transform Transform;

/* The profiles' bytes are not needed afterwards. Fails with -EBADMSG if lcms2 cannot use them. */
int transform_new(const TransformSpec *spec, Transform **ret, Error *err);
void transform_free(Transform *transform);

/* Converts so many pixels. Padding in the output keeps its value or becomes 0xff. */
void transform_apply(Transform *transform, const void *input, void *output, size_t count);

static inline void transform_freep(Transform **transform) {
    transform_free(*transform);
}

uint32_t pixel_space_channels(PixelSpace space);
/* Gives the space of a device's values. Fails unless the profile describes a grey, RGB, CMY or CMYK device. */
int pixel_space_of_device(Span profile, PixelSpace *ret, Error *err);
