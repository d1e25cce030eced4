/* Remembers what a transform has made of recent RGB colours, in 2 MiB. A photograph soon repeats most of them.
 */
#pragma once

#include <lcms2.h>
#include <stdint.h>

typedef struct ColourCache ColourCache;

/* Borrows the transform. Returns NULL if its pixels are not of three or four bytes, or without memory. */
ColourCache *colour_cache_new(cmsHTRANSFORM transform);
void colour_cache_free(ColourCache *cache);

/* Gives what cmsDoTransform() gives, except that the channels which that skips become 0xff. */
void colour_cache_transform(ColourCache *cache, const uint8_t *in, uint8_t *out, size_t count);
