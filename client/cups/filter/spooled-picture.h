/* The picture file of a job, which is decoded if the stock filters cannot read all of it. */
#pragma once

#include "client/cups/filter/pipeline.h"
#include "client/render/stock-reading.h"
#include "client/render/unpacked-picture.h"

typedef struct SpooledPicture {
    const char *path;
    const char *folder; /* for what is decoded */
    StockReading reading;

    bool is_unpacked;
    PictureShape shape;
    UnpackedPicture pixels; /* these are open only if the picture has a guide */
} SpooledPicture;

/* Does nothing the second time. */
int spooled_picture_unpack(SpooledPicture *picture, Error *err);
void spooled_picture_done(SpooledPicture *picture);

static inline bool spooled_picture_has_guide(const SpooledPicture *picture) {
    return picture->is_unpacked && !shape_fits_plain_png(&picture->shape);
}

/* Has the stock programs read one of the files that unpacked-picture.h names. */
void spooled_picture_substitute(const SpooledPicture *picture, const char *name, Arena *arena,
                                Invocation *invocation);
