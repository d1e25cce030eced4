#include "client/colour/pixel.h"

/* These hold two pixels of four channels, for the processor's vector instructions. */
typedef uint8_t Bytes __attribute__((vector_size(2 * CHANNELS_MAX)));
typedef uint16_t Words __attribute__((vector_size(2 * sizeof(Colour))));
typedef uint32_t BytePixels __attribute__((vector_size(sizeof(Bytes))));
typedef uint64_t WordPixels __attribute__((vector_size(sizeof(Words))));

/* This is the channel that each of a pixel's samples holds. */
static const uint8_t channel_orders[][CHANNELS_MAX] = {
    [INKS_CMYK] = {0, 1, 2, 3},
    [INKS_KCMY] = {3, 0, 1, 2},
    [INKS_YMCK] = {2, 1, 0, 3},
};

static size_t sample_size(SampleType sample) {
    return sample == SAMPLE_8 ? 1 : 2;
}

size_t pixel_size(const PixelLayout *layout) {
    return (pixel_space_channels(layout->space) + layout->padding) * sample_size(layout->sample);
}

static uint16_t read_sample(SampleType type, const uint8_t *sample) {
    if (type == SAMPLE_8)
        return (uint16_t)(*sample * 257);

    uint16_t value;
    memcpy(&value, sample, sizeof value);
    return type == SAMPLE_16_SWAPPED ? __builtin_bswap16(value) : value;
}

static void write_sample(SampleType type, uint16_t value, uint8_t *sample) {
    if (type == SAMPLE_8) {
        *sample = (uint8_t)((value + 128U) / 257);
        return;
    }

    uint16_t ordered = type == SAMPLE_16_SWAPPED ? __builtin_bswap16(value) : value;
    memcpy(sample, &ordered, sizeof ordered);
}

/* Returns whether the pixels are plain RGB, CMY or CMYK, as those of nearly all jobs are. */
static bool is_plain(const PixelLayout *layout) {
    return layout->space != PIXEL_GREY && layout->sample != SAMPLE_16_SWAPPED && layout->padding == 0 &&
           !layout->inverted && layout->ink_order == INKS_CMYK;
}

/* These two take four samples for each pixel, so they leave the last pixel to the general way. They return how
 * many they have done. */

static size_t read_plain_pairs(const PixelLayout *layout, const uint8_t *pixels, Colour colours[],
                               size_t count) {
    size_t size = pixel_size(layout);
    uint16_t fourth = layout->space == PIXEL_CMYK ? UINT16_MAX : 0;
    const Words channels = {UINT16_MAX, UINT16_MAX, UINT16_MAX, fourth,
                            UINT16_MAX, UINT16_MAX, UINT16_MAX, fourth};

    size_t done = 0;
    for (; done + 2 < count; done += 2, pixels += 2 * size) {
        Words words;
        if (layout->sample == SAMPLE_8) {
            uint32_t first, second;
            memcpy(&first, pixels, sizeof first);
            memcpy(&second, pixels + size, sizeof second);
            words = __builtin_convertvector((Bytes)(BytePixels){first, second}, Words) * 257;
        } else {
            uint64_t first, second;
            memcpy(&first, pixels, sizeof first);
            memcpy(&second, pixels + size, sizeof second);
            words = (Words)(WordPixels){first, second};
        }

        words &= channels;
        memcpy(&colours[done], &words, sizeof words);
    }
    return done;
}

static size_t write_plain_pairs(const PixelLayout *layout, const Colour colours[], uint8_t *pixels,
                                size_t count) {
    size_t size = pixel_size(layout);
    bool has_bytes = layout->sample == SAMPLE_8;

    size_t done = 0;
    for (; done + 2 < count; done += 2, pixels += 2 * size) {
        if (!has_bytes) {
            memcpy(pixels, &colours[done], sizeof(Colour));
            memcpy(pixels + size, &colours[done + 1], sizeof(Colour));
            continue;
        }

        /* This is (value + 128) / 257, without leaving 16 bits. */
        Words words;
        memcpy(&words, &colours[done], sizeof words);
        words = (words + 128 - (((words >> 1) + 64) >> 7)) >> 8;

        BytePixels pair = (BytePixels) __builtin_convertvector(words, Bytes);
        memcpy(pixels, &(uint32_t){pair[0]}, sizeof(uint32_t));
        memcpy(pixels + size, &(uint32_t){pair[1]}, sizeof(uint32_t));
    }
    return done;
}

/* Both of these go channel by channel, which keeps the layout's questions out of the inner loop. */

void pixels_read(const PixelLayout *layout, const uint8_t *pixels, Colour colours[], size_t count) {
    size_t size = pixel_size(layout);
    SampleType type = layout->sample;
    uint16_t inversion = layout->inverted ? UINT16_MAX : 0;
    size_t done = is_plain(layout) ? read_plain_pairs(layout, pixels, colours, count) : 0;
    memset(colours + done, 0, (count - done) * sizeof *colours);

    for (size_t position = 0; position < pixel_space_channels(layout->space); position++) {
        size_t channel = channel_orders[layout->ink_order][position];
        const uint8_t *samples = pixels + position * sample_size(type);

        for (size_t i = done; i < count; i++)
            colours[i].values[channel] = read_sample(type, samples + i * size) ^ inversion;
    }
}

void pixels_write(const PixelLayout *layout, const Colour colours[], uint8_t *pixels, size_t count) {
    size_t size = pixel_size(layout);
    SampleType type = layout->sample;
    uint16_t inversion = layout->inverted ? UINT16_MAX : 0;
    size_t done = is_plain(layout) ? write_plain_pairs(layout, colours, pixels, count) : 0;

    for (size_t position = 0; position < pixel_space_channels(layout->space); position++) {
        size_t channel = channel_orders[layout->ink_order][position];
        uint8_t *samples = pixels + position * sample_size(type);

        for (size_t i = done; i < count; i++)
            write_sample(type, colours[i].values[channel] ^ inversion, samples + i * size);
    }
}
