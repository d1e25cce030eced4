/* Makes the rows of a page from a picture's own pixels, at 16 bits. It interpolates as the stock filters do. */
#pragma once

#include "client/render/picture-guide.h"

/* A place between two of the picture's pixels along one axis. */
typedef struct PictureSample {
    ptrdiff_t offsets[2]; /* in bytes */
    uint32_t weight;      /* of the second, out of 65536 */
} PictureSample;

/* One of the picture's rows or columns, scaled to its width on the page. */
typedef struct ScaledLine {
    bool is_filled;
    ptrdiff_t offset;
    uint16_t *values;
} ScaledLine;

typedef struct PictureScaler {
    Arena arena;
    const UnpackedPicture *picture;
    Placement placement;
    uint32_t page_width;
    PictureSample *columns; /* one for each of the page's that shows the picture */
    ScaledLine lines[2];
} PictureScaler;

/* Gets a zeroed or used scaler ready for a page. It borrows the picture. */
int picture_scaler_start(PictureScaler *scaler, const UnpackedPicture *picture, const Placement *placement,
                         uint32_t page_width, Error *err);
void picture_scaler_done(PictureScaler *scaler);

/* Fills a whole row of the page, in the picture's model. */
void picture_scaler_make_row(PictureScaler *scaler, uint32_t y, uint16_t row[]);
