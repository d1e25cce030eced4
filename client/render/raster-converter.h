/* Converts the pixels of a job's raster, page by page. */
#pragma once

#include "base/buffer.h"
#include "client/colour/transform.h"
#include "client/render/picture-scaler.h"
#include "client/render/render-params.h"

typedef struct RasterConverter {
    /* The caller sets these before the first page. */
    RasterReader *reader;
    FILE *out;
    const UnpackedPicture *picture; /* this and the next only for a set that goes by a guide */
    PixelAnchor anchor;

    const RenderPlan *plan;
    Transform *transforms[PAGE_SETS_MAX];
    PictureScaler scaler;
    bool has_read_guide; /* of the page that is written next */
    Buffer row;
    Buffer previous_row;
    Buffer converted_row;
    Buffer packed_row;
} RasterConverter;

/* Makes the transforms that it does not have yet, which takes a moment. It borrows the plan, and must be
 * released even after a failure. */
int raster_converter_open(RasterConverter *converter, const RenderPlan *plan, const char *folder, Error *err);
void raster_converter_done(RasterConverter *converter);

/* Does a moment of the work that a picture's pixels might need. Returns false once there is none left. */
bool raster_converter_prepare_more(RasterConverter *converter);

/* Returns whether the set's pixels are converted at all, and the page is in a format that it expects. */
bool raster_converter_accepts(const RenderParams *params, const RasterPage *page);
/* Reads the rows of a guide's page ahead of writing it, to learn whether it can be used. */
int raster_converter_read_guide(RasterConverter *converter, const RasterPage *page, Error *err);
/* Writes a page of that set whose header has been read; one that is not accepted goes on unchanged. *ret_whole
 * says whether all of it could be read and written. */
int raster_converter_write_page(RasterConverter *converter, uint32_t set, const RasterPage *page,
                                bool *ret_whole, Error *err);
