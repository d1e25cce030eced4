/* Lays chunky pixels of 8 bits out as a driver wants them: in bands, or dithered to fewer bits. */
#pragma once

#include "client/render/raster.h"

/* Makes row y of the page from the pixels. */
void halftone_row(const RasterPage *page, uint32_t y, const uint8_t *pixels, uint8_t *row);
