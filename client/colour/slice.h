/* Cuts through a gamut at one lightness, so that the window can draw it. */
#pragma once

#include "client/colour/gamut.h"

#define SLICE_POINTS 180
#define SLICE_SIDE 40

typedef struct Slice {
    bool present; /* false if the gamut has no colour of this lightness */
    Lab outline[SLICE_POINTS];
} Slice;

/* These are the colours of the whole plane in sRGB, as 0xRRGGBB. a* grows along a row, and b* from row to row.
 */
typedef struct SliceColours {
    uint32_t pixels[SLICE_SIDE][SLICE_SIDE];
} SliceColours;

Slice gamut_slice(const Gamut *gamut, double lightness);
int slice_colours(double lightness, SliceColours *ret, Error *err);
