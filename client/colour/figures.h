/* Sums a gamut up in a few numbers, and compares it with sRGB and Adobe RGB. */
#pragma once

#include "client/colour/gamut.h"

typedef enum Reference {
    REFERENCE_SRGB,
    REFERENCE_ADOBE_RGB,
    N_REFERENCES,
} Reference;

typedef struct Figures {
    Lab white, black;
    double density; /* the optical density of the black */
    double volume;
    double coverage[N_REFERENCES]; /* the share of each reference that lies within the gamut, from 0 to 1 */
} Figures;

static inline const char *reference_name(Reference reference) {
    return reference == REFERENCE_SRGB ? "sRGB" : "Adobe RGB";
}

int reference_gamut(Reference reference, Gamut **ret, Error *err);
int figures_of(const Gamut *gamut, Figures *ret, Error *err);
