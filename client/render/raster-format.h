/* The form of a job's raster: what its values mean, and how they are laid out. */
#pragma once

/* CUPS 2 calls its PPD functions deprecated, but its own filters have nothing else. */
#include <cups/cups.h>
#undef _CUPS_DEPRECATED_1_6_MSG
#define _CUPS_DEPRECATED_1_6_MSG(message)
#include <cups/ppd.h>
#include <cups/raster.h>

#include "client/document/document.h"

typedef struct RasterForm {
    cups_cspace_t space;
    cups_order_t order;
    uint32_t bits; /* of one colour */
    uint32_t dpi[2];
    char medium[64];
} RasterForm;

/* That of the profiles which can describe it; MODEL_UNKNOWN if none can. */
ColourModel form_model(const RasterForm *form);
uint32_t form_channels(const RasterForm *form);
/* Whether a picture's own values survive in it. */
bool form_carries(const RasterForm *form, ColourModel model);
/* The plainest form that carries the model, and is otherwise this one. */
RasterForm form_for_model(const RasterForm *form, ColourModel model);
/* "RGB", "GRAY" or "CMYK", as a profile's header has it; else NULL. */
const char *model_colorspace(ColourModel model);
