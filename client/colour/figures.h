/* Sums a gamut up in a few numbers, and compares it with sRGB and Adobe RGB. */
#pragma once

#include "client/colour/gamut.h"

typedef enum ReferenceSpace {
    REFERENCE_SRGB,
    REFERENCE_ADOBE_RGB,
    N_REFERENCES,
} ReferenceSpace;

typedef struct GamutFigures {
    Lab white, black;
    double density; /* the optical density of the black */
    double volume;
    double coverage[N_REFERENCES]; /* the share of each reference that lies within the gamut, from 0 to 1 */
} GamutFigures;

static inline const char *reference_name(ReferenceSpace reference) {
    return reference == REFERENCE_SRGB ? "sRGB" : "Adobe RGB";
}

int reference_gamut(ReferenceSpace reference, Gamut **ret, Error *err);
int figures_of(const Gamut *gamut, GamutFigures *ret, Error *err);
