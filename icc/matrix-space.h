/* Makes a profile for a space that is given by its chromaticities and its curve. */
#pragma once

#include "icc/profile.h"

typedef struct IccChromaticity {
    double x, y;
} IccChromaticity;

/* A tone curve gives the light for a value: (a * value + b) ^ gamma from the value d on, and c * value below
 * it. */
typedef struct IccCurve {
    double gamma, a, b, c, d;
    const uint16_t *table; /* the light at equal steps of the value; if set, it replaces the formula */
    size_t table_size;
} IccCurve;

typedef struct IccMatrixSpace {
    bool grey; /* whether the space is grey, for which only the curve counts */
    IccChromaticity white, primaries[3];
    IccCurve curve;
} IccMatrixSpace;

/* Makes a version 4 display profile in the arena. Fails with -EDOM for values that describe no space. */
int icc_matrix_profile(Arena *arena, const IccMatrixSpace *space, const char *description, IccProfile *ret,
                       Error *err);
