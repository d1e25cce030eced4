#include "client/colour/pixel-runs.h"

/* A run that is this long is compared and copied in blocks. */
#define LONG_RUN 16
#define N_SAMPLES 16

#define INLINE static inline __attribute__((always_inline))

INLINE size_t run_length(const uint8_t *first, size_t count, size_t size) {
    size_t length = 1;
    while (length < count && memcmp(first, first + length * size, size) == 0) {
        length++;

        bool is_long = length % LONG_RUN == 0;
        while (is_long && length + LONG_RUN <= count &&
               memcmp(first, first + length * size, LONG_RUN * size) == 0)
            length += LONG_RUN;
    }
    return length;
}

INLINE size_t gather(PixelRuns *runs, const uint8_t *pixels, size_t count, size_t size) {
    size_t taken = 0;
    size_t run = 0;

    for (; taken < count && run < RUNS_MAX; run++) {
        size_t length = run_length(pixels + taken * size, count - taken, size);
        memcpy(runs->pixels + run * size, pixels + taken * size, size);
        runs->lengths[run] = (uint32_t)length;
        taken += length;
    }

    runs->count = run;
    return taken;
}

INLINE void spread(const PixelRuns *runs, uint8_t *pixels, size_t size) {
    for (size_t run = 0; run < runs->count; run++) {
        size_t length = runs->lengths[run];
        size_t done = MIN(length, (size_t)LONG_RUN);
        for (size_t i = 0; i < done; i++)
            memcpy(pixels + i * size, runs->pixels + run * size, size);

        for (; done < length; done *= 2)
            memcpy(pixels + done * size, pixels, MIN(done, length - done) * size);
        pixels += length * size;
    }
}

/* With a constant size, the usual pixels are compared and copied without a call. */

size_t pixel_runs_gather(PixelRuns *runs, const uint8_t *pixels, size_t count, size_t size) {
    switch (size) {
    case 3:
        return gather(runs, pixels, count, 3);
    case 4:
        return gather(runs, pixels, count, 4);
    case 6:
        return gather(runs, pixels, count, 6);
    default:
        return gather(runs, pixels, count, size);
    }
}

void pixel_runs_spread(const PixelRuns *runs, uint8_t *pixels, size_t size) {
    if (size == 3)
        spread(runs, pixels, 3);
    else if (size == 4)
        spread(runs, pixels, 4);
    else
        spread(runs, pixels, size);
}

bool pixels_lack_runs(const uint8_t *pixels, size_t size) {
    size_t differences = 0;
    for (size_t i = 0; i < N_SAMPLES; i++) {
        const uint8_t *pixel = pixels + i * (RUNS_MAX / N_SAMPLES) * size;
        differences += memcmp(pixel, pixel + size, size) != 0;
    }
    return differences > N_SAMPLES / 2;
}
