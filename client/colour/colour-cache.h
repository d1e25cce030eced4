/* Remembers what a transform made of recent colours, in 2 MiB. A photograph repeats most of them soon. */
#pragma once

#include <lcms2.h>
#include <stdint.h>

typedef struct ColourCache ColourCache;

/* NULL if the transform's pixels do not suit, or without memory. It borrows the transform. */
ColourCache *colour_cache_new(cmsHTRANSFORM transform);
void colour_cache_free(ColourCache *palette);
/* Gives what cmsDoTransform() gives; channels that it skips become 0xff. */
void colour_cache_transform(ColourCache *palette, const uint8_t *in, uint8_t *out, size_t count);
