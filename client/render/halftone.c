#include "client/render/halftone.h"

/* Bayer's matrix of 16 by 16, from 0 to 254, so that white and solid colours get no stray dots. */
static uint32_t threshold(uint32_t x, uint32_t y) {
    uint32_t value = 0;
    for (uint32_t bit = 0; bit < 4; bit++)
        value = value << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
    return value * 255 / 256;
}

void halftone_row(const RasterPage *page, uint32_t y, const uint8_t *pixels, uint8_t *row) {
    const RasterFormat *form = &page->form;
    uint32_t channels = raster_format_channels(form), highest = (1U << form->bits) - 1, thresholds[16];
    bool chunked = form->order == CUPS_ORDER_CHUNKED;
    /* Three colours of fewer than 8 bits have an empty fourth in front. */
    size_t slots = channels == 3 && form->bits < 8 ? 4 : channels, band = (size_t)page->row_size / channels * 8;
    for (uint32_t x = 0; x < ELEMENTSOF(thresholds); x++)
        thresholds[x] = threshold(x, y);
    memset(row, 0, page->row_size);
    for (size_t x = 0; x < page->width; x++)
        for (size_t c = 0; c < channels; c++, pixels++) {
            size_t bit = chunked ? (x * slots + slots - channels + c) * form->bits : c * band + x * form->bits;
            if (form->bits >= 8)
                memset(row + bit / 8, *pixels, form->bits / 8);
            else
                row[bit / 8] |=
                    (uint8_t)((*pixels * highest + thresholds[x % 16]) / 255 << (8 - form->bits - bit % 8));
        }
}
