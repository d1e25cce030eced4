/* Rendering intents. */
#pragma once

#include "base/macro.h"

/* The names have "AS" in them because lcms2 has taken the plain ones. */
typedef enum Intent {
    INTENT_UNSET,
    INTENT_AS_PERCEPTUAL,
    INTENT_AS_RELATIVE,
    INTENT_AS_RELATIVE_BPC,
    INTENT_AS_SATURATION,
    INTENT_AS_ABSOLUTE,
} Intent;

/* Returns the name as IPP spells it. */
const char *intent_name(Intent intent);
/* Also takes the spellings of PPD files, such as "RelativeColorimetric". Leaves *ret alone if it fails. */
bool intent_parse(const char *text, Intent *ret);

/* Returns the ICC's number for the intent. INTENT_UNSET counts as relative-bpc, here and below. */
uint32_t intent_number(Intent intent);
/* Returns whether black points are compensated. */
bool intent_compensates(Intent intent);
