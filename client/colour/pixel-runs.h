/* Finds the runs of equal pixels in a row, so that each is converted once. Most of a page is such runs. */
#pragma once

#include "client/colour/pixel.h"

#define RUNS_MAX 256
#define PIXEL_SIZE_MAX (CHANNELS_MAX * sizeof(uint16_t))

typedef struct PixelRuns {
    size_t count;
    uint32_t lengths[RUNS_MAX];
    uint8_t pixels[RUNS_MAX * PIXEL_SIZE_MAX]; /* one of each run, side by side */
} PixelRuns;

/* Takes as many of the pixels as fit, and returns how many that was. Each has so many bytes. */
size_t pixel_runs_gather(PixelRuns *runs, const uint8_t *pixels, size_t count, size_t size);
/* Writes the runs out at their length. Their pixels may have another size by now. */
void pixel_runs_spread(const PixelRuns *runs, uint8_t *pixels, size_t size);

/* Looks at a few of the next RUNS_MAX pixels, and returns whether they differ too often to be worth gathering,
 * as in a photograph. */
bool pixels_lack_runs(const uint8_t *pixels, size_t size);
