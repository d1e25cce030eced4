/* Converts a few colours from a profile's space to Lab, without a colour engine's cost in memory and time. */
#pragma once

#include "icc/lut.h"

typedef struct IccColour {
    double at[ICC_CHANNELS_MAX]; /* a value for each channel */
} IccColour;

/* Replaces device values from 0 to 1 with L*, a* and b*, for the perceptual or the relative colorimetric
 * intent. Fails with -EOPNOTSUPP for tables that are very large or of floating point. */
int icc_evaluate(const IccProfile *profile, IccIntent intent, IccColour colours[], size_t count, Error *err);
