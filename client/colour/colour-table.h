/* Interpolates between a transform's exact results, which take about eighty times as long to work out.
 *
 * The tables that lcms2 makes beforehand can be Delta E 16 off with the absolute intent, and fine enough ones
 * for CMYK take longer to make than a page to print. So a point of this table is worked out only when a colour
 * needs it. It takes at most 10 MiB. */
#pragma once

#include <lcms2.h>

#include "client/colour/pixel.h"

/* One exact transform of lcms2's, from one Colour to another. */
typedef struct ExactStep {
    cmsHTRANSFORM engine; /* NULL leaves colours as they are */
    PixelSpace from, to;
    bool keeps_white; /* bare paper stays bare, where rounding would leave a few dots on it */
} ExactStep;

#define EXACT_STEPS 2

typedef struct ColourTable ColourTable;

/* Borrows the steps' engines. Returns NULL without memory. */
ColourTable *colour_table_new(const ExactStep steps[static EXACT_STEPS]);
void colour_table_free(ColourTable *table);

/* Works out a few more points before they are needed. Returns false once there are none left. */
bool colour_table_prepare_more(ColourTable *table);
/* Converts the colours in place. Several threads may do that at once. */
void colour_table_apply(ColourTable *table, Colour colours[], size_t count);
