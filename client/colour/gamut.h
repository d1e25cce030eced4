/* The colours that a profile's device can make, in absolute CIELAB under D50, which keeps the paper's tint. */
#pragma once

#include "base/error.h"
#include "base/span.h"

/* a* and b* run from -GAMUT_REACH to GAMUT_REACH, in cells of one unit. */
#define GAMUT_REACH 160
#define GAMUT_SIDE 320

typedef struct Lab {
    double l, a, b;
} Lab;

/* The range of lightness that the device can make at one a* and b*. It is empty if lowest > highest. */
typedef struct GamutColumn {
    float lowest, highest;
} GamutColumn;

typedef struct Gamut {
    Lab white, black;
    GamutColumn columns[GAMUT_SIDE][GAMUT_SIDE];
} Gamut;

/* Takes a grey, RGB, CMY or CMYK profile. The caller frees the result. */
int gamut_measure(Span profile, Gamut **ret, Error *err);
bool gamut_contains(const Gamut *gamut, Lab colour);
/* Returns the volume that the two gamuts share, in cubic CIELAB units. */
double gamut_overlap(const Gamut *first, const Gamut *second);

static inline double gamut_volume(const Gamut *gamut) {
    return gamut_overlap(gamut, gamut);
}

static inline void gamut_freep(Gamut **gamut) {
    free(*gamut);
}
