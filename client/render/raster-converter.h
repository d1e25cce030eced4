/* Converts a raster's pixels with lcms2. */
#pragma once

#include <lcms2.h>

#include "client/cups/filter/plan-job.h"
#include "client/render/raster.h"

/* Fails if lcms2 cannot do what the orders say. */
int recolour_check(const RenderParams *orders, const char *folder, Error *err);
/* Writes the page whose header has been read, and all that follow. One that is not in the form which the orders
 * expect goes on unchanged, with a warning. */
int recolour(const RenderParams *orders, const char *folder, RasterReader *reader, RasterPage *page, FILE *out,
             Error *err);
