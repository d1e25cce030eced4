/* Tells how the pixels of a TIFF file's first image are stored, which decides who can read them. */
#pragma once

#include "base/span.h"

typedef struct TiffLayout {
    /* Its rows come one by one from the top or the bottom, with whole pixels of grey, a palette, RGB, RGB with
     * opacity or CMYK, in at most 8 bits. Every reader knows that much. */
    bool is_baseline;
    bool has_odd_samples; /* they have a depth such as 12 bits, or are floating-point numbers of 16 or 64 */
    bool is_cmyk;
    bool has_odd_extra; /* a sample after the colours is anything but plain opacity */
    bool has_opacity;   /* the first sample after the colours is opacity, or may be */
    bool is_raw;        /* it is a camera's raw data, or only a preview of that */
} TiffLayout;

/* A file whose fields cannot be read is none of these. */
TiffLayout tiff_layout_of(Span file);
