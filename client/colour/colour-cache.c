#include "client/colour/colour-cache.h"

#include "base/macro.h"

/* A slot is chosen by the low bits of each channel. So colours that are near each other never share one, and
 * those of a picture's next rows are near. */
#define SLOT_BITS 6
#define SLOT_MASK ((1U << SLOT_BITS) - 1)
#define SLOT_IN_USE (1U << 24)
#define BATCH_SIZE 256
#define RGB_SIZE 3
#define PIXEL_SIZE_MAX 4

typedef struct CacheSlot {
    uint32_t colour;
    uint8_t result[PIXEL_SIZE_MAX];
} CacheSlot;

struct ColourCache {
    cmsHTRANSFORM transform;
    size_t in_size;
    size_t out_size;
    CacheSlot slots[1U << RGB_SIZE * SLOT_BITS];
};

/* Returns 0 unless each channel is a byte. */
static size_t pixel_size(cmsUInt32Number format) {
    return T_BYTES(format) == 1 ? T_CHANNELS(format) + T_EXTRA(format) : 0;
}

static bool is_cacheable_size(size_t size) {
    return size >= RGB_SIZE && size <= PIXEL_SIZE_MAX;
}

ColourCache *colour_cache_new(cmsHTRANSFORM transform) {
    cmsUInt32Number in_format = cmsGetTransformInputFormat(transform);
    size_t in_size = pixel_size(in_format);
    size_t out_size = pixel_size(cmsGetTransformOutputFormat(transform));
    if (T_CHANNELS(in_format) != RGB_SIZE || !is_cacheable_size(in_size) || !is_cacheable_size(out_size))
        return NULL;

    ColourCache *cache = calloc(1, sizeof *cache);
    if (!cache)
        return NULL;

    cache->transform = transform;
    cache->in_size = in_size;
    cache->out_size = out_size;
    return cache;
}

void colour_cache_free(ColourCache *cache) {
    free(cache);
}

static uint32_t colour_at(const uint8_t *pixel) {
    return SLOT_IN_USE | (uint32_t)pixel[0] << 16 | (uint32_t)pixel[1] << 8 | pixel[2];
}

static CacheSlot *slot_for(ColourCache *cache, const uint8_t *pixel) {
    return &cache->slots[(pixel[0] & SLOT_MASK) << 2 * SLOT_BITS | (pixel[1] & SLOT_MASK) << SLOT_BITS |
                         (pixel[2] & SLOT_MASK)];
}

/* The size is 3 or 4. A copy of a fixed size needs no call. */
static void copy_pixel(uint8_t *to, const uint8_t *from, size_t size) {
    memcpy(to, from, RGB_SIZE);
    to[size - 1] = from[size - 1];
}

static void transform_batch(ColourCache *cache, const uint8_t *in, uint8_t *out, size_t count) {
    size_t in_size = cache->in_size;
    size_t out_size = cache->out_size;

    /* The slots outgrow the processor's cache, so all are sent for before the first is waited for. */
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(slot_for(cache, in + i * in_size));

    uint8_t misses[BATCH_SIZE * PIXEL_SIZE_MAX];
    size_t miss_positions[BATCH_SIZE];
    size_t miss_count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *pixel = in + i * in_size;
        const CacheSlot *slot = slot_for(cache, pixel);

        if (slot->colour == colour_at(pixel)) {
            copy_pixel(out + i * out_size, slot->result, out_size);
        } else {
            copy_pixel(misses + miss_count * in_size, pixel, in_size);
            miss_positions[miss_count++] = i;
        }
    }
    if (miss_count == 0)
        return;

    uint8_t results[BATCH_SIZE * PIXEL_SIZE_MAX];
    memset(results, 0xff, miss_count * out_size);
    cmsDoTransform(cache->transform, misses, results, (cmsUInt32Number)miss_count);

    for (size_t i = 0; i < miss_count; i++) {
        const uint8_t *result = results + i * out_size;
        CacheSlot *slot = slot_for(cache, misses + i * in_size);

        slot->colour = colour_at(misses + i * in_size);
        copy_pixel(slot->result, result, out_size);
        copy_pixel(out + miss_positions[i] * out_size, result, out_size);
    }
}

void colour_cache_transform(ColourCache *cache, const uint8_t *in, uint8_t *out, size_t count) {
    for (size_t done = 0; done < count; done += BATCH_SIZE)
        transform_batch(cache, in + done * cache->in_size, out + done * cache->out_size,
                        MIN(count - done, BATCH_SIZE));
}
