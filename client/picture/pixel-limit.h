/* Refuses a picture by the size that its header states, before anything is decoded. */
#pragma once

#include "client/render/picture-task.h"

static inline int check_pixel_limit(uint32_t width, uint32_t height, Error *err) {
    if ((uint64_t)width * height <= UINT64_C(1000000) * PICTURE_MEGAPIXELS_MAX)
        return 0;

    return error_set(err, -E2BIG, "it has %u by %u pixels, which is over the limit of %d megapixels", width,
                     height, PICTURE_MEGAPIXELS_MAX);
}
