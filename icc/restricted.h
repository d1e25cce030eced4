/* Checks a profile against JPEG 2000's restricted ICC method, as amended to admit display profiles. */
#pragma once

#include "icc/profile.h"

/* Returns whether a JP2 file may embed the profile. Unless reasons is NULL, it gets an error for each rule that
 * the profile breaks, and remarks on what strict readers may refuse. */
bool icc_fits_jp2(Arena *arena, const IccProfile *profile, Problems *reasons);
