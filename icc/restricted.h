/* JPEG 2000's restricted ICC method, as amended to admit Display profiles. */
#pragma once

#include "icc/profile.h"

/* Whether a JP2 file may embed the profile. Reasons (which may be NULL) gets errors against it, and remarks. */
bool icc_fits_jp2(Arena *arena, const IccProfile *profile, Problems *reasons);
