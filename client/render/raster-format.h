/* The form of a job's raster: what its values mean, and how they are laid out. */
#pragma once

/* CUPS 2 calls its PPD functions deprecated, but its own filters have nothing else. */
#include <cups/cups.h>
#undef _CUPS_DEPRECATED_1_6_MSG
#define _CUPS_DEPRECATED_1_6_MSG(message)
#include <cups/ppd.h>
#include <cups/raster.h>

#include "client/document/document.h"

typedef struct RasterFormat {
    cups_cspace_t space;
    cups_order_t order;
    uint32_t bits; /* of one colour */
    uint32_t dpi[2];
    char medium[64];
} RasterFormat;

/* That of the profiles which can describe it; MODEL_UNKNOWN if none can. */
ColourModel raster_format_model(const RasterFormat *form);
uint32_t raster_format_channels(const RasterFormat *form);
/* Whether a picture's own values survive in it. */
bool raster_format_holds(const RasterFormat *form, ColourModel model);
/* The plainest form that carries the model, and is otherwise this one. */
RasterFormat raster_format_for_model(const RasterFormat *form, ColourModel model);
/* "RGB", "GRAY" or "CMYK", as a profile's header has it; else NULL. */
const char *model_colorspace(ColourModel model);
