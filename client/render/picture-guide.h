/* Finds out where the stock filters put a picture that they cannot carry, since they keep only 8 bits of RGB.
 *
 * They are given a guide instead: a picture of the same size and resolution, whose red grows from left to right
 * and whose green grows from top to bottom. Each page of their raster then shows which part of the picture it
 * has, where, and which way round. So the layout is theirs under all options, and in every version. */
#pragma once

#include "client/render/raster.h"
#include "client/render/unpacked-picture.h"

/* Fills a row of RGB pixels of 8 bits. */
void guide_make_row(const PictureShape *upright, uint32_t y, uint8_t row[]);

/* How the picture lies along the width or the height of a page. */
typedef struct PlacedAxis {
    uint32_t first, count; /* the page's pixels that show it; none on a blank page */
    PictureAxis axis;
    double start, step; /* the picture's coordinate at the first of them, and its change from one to the next */
} PlacedAxis;

typedef struct Placement {
    PlacedAxis across, down;
} Placement;

/* Where a renderer takes a pixel's value to be. */
typedef enum PixelAnchor {
    ANCHOR_AT_CORNER, /* as in cups-filters' own scaling */
    ANCHOR_AT_CENTRE, /* as in Ghostscript's */
} PixelAnchor;

/* Reads the rows of a page of RGB whose header has been read. Fails with -ENOTSUP unless it shows just one
 * piece of the guide, in its own colours. */
int guide_read_page(RasterReader *reader, const RasterPage *page, const PictureShape *upright,
                    PixelAnchor anchor, Placement *ret, Error *err);
