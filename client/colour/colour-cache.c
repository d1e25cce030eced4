#include "client/colour/colour-cache.h"

#include <stdlib.h>
#include <string.h>

#include "base/macro.h"

/* Colours that are near each other never share a slot, and those of a picture's next rows are near. */
#define SLOT_BITS 6
#define SLOT_MASK ((1U << SLOT_BITS) - 1)
#define IN_USE (1U << 24)
#define BATCH_SIZE 256
#define RGB_SIZE 3
#define PIXEL_SIZE_MAX 4

typedef struct Slot {
    uint32_t colour;
    uint8_t result[PIXEL_SIZE_MAX];
} Slot;

struct ColourCache {
    cmsHTRANSFORM transform;
    size_t in_size, out_size;
    Slot slots[1U << RGB_SIZE * SLOT_BITS];
};

/* 0 unless each channel is a byte. */
static size_t pixel_size(cmsUInt32Number format) {
    return T_BYTES(format) == 1 ? T_CHANNELS(format) + T_EXTRA(format) : 0;
}

ColourCache *colour_cache_new(cmsHTRANSFORM transform) {
    cmsUInt32Number in = cmsGetTransformInputFormat(transform);
    size_t in_size = pixel_size(in), out_size = pixel_size(cmsGetTransformOutputFormat(transform));
    if (T_CHANNELS(in) != RGB_SIZE || MIN(in_size, out_size) < RGB_SIZE ||
        MAX(in_size, out_size) > PIXEL_SIZE_MAX)
        return NULL;
    ColourCache *palette = calloc(1, sizeof *palette);
    if (palette) {
        palette->transform = transform;
        palette->in_size = in_size;
        palette->out_size = out_size;
    }
    return palette;
}

void colour_cache_free(ColourCache *palette) {
    free(palette);
}

static uint32_t colour_at(const uint8_t *pixel) {
    return IN_USE | (uint32_t)pixel[0] << 16 | (uint32_t)pixel[1] << 8 | pixel[2];
}

static Slot *slot_for(ColourCache *palette, const uint8_t *pixel) {
    return &palette->slots[(pixel[0] & SLOT_MASK) << 2 * SLOT_BITS | (pixel[1] & SLOT_MASK) << SLOT_BITS |
                           (pixel[2] & SLOT_MASK)];
}

/* Copies of a fixed size need no call. */
static void copy_pixel(uint8_t *to, const uint8_t *from, size_t size) {
    memcpy(to, from, RGB_SIZE);
    to[size - 1] = from[size - 1];
}

static void transform_batch(ColourCache *palette, const uint8_t *in, uint8_t *out, size_t count) {
    uint8_t fresh[BATCH_SIZE * PIXEL_SIZE_MAX], results[BATCH_SIZE * PIXEL_SIZE_MAX];
    size_t places[BATCH_SIZE], missed = 0, step = palette->in_size, size = palette->out_size;
    /* The slots outgrow the processor's cache, so all are sent for before the first is waited for. */
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(slot_for(palette, in + i * step));
    for (size_t i = 0; i < count; i++) {
        const Slot *slot = slot_for(palette, in + i * step);
        if (slot->colour == colour_at(in + i * step)) {
            copy_pixel(out + i * size, slot->result, size);
            continue;
        }
        copy_pixel(fresh + missed * step, in + i * step, step);
        places[missed++] = i;
    }
    if (missed == 0)
        return;
    memset(results, 0xff, missed * size);
    cmsDoTransform(palette->transform, fresh, results, (cmsUInt32Number)missed);
    for (size_t i = 0; i < missed; i++) {
        Slot *slot = slot_for(palette, fresh + i * step);
        slot->colour = colour_at(fresh + i * step);
        copy_pixel(slot->result, results + i * size, size);
        copy_pixel(out + places[i] * size, results + i * size, size);
    }
}

void colour_cache_transform(ColourCache *palette, const uint8_t *in, uint8_t *out, size_t count) {
    for (size_t done = 0; done < count; done += BATCH_SIZE)
        transform_batch(palette, in + done * palette->in_size, out + done * palette->out_size,
                        MIN(count - done, BATCH_SIZE));
}
