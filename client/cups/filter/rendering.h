/* Runs the stock programs up to the renderer, and passes their raster on in the right colours. */
#pragma once

#include "client/cups/filter/attempt.h"

typedef struct RenderResult {
    int status;              /* for cupsd */
    bool printed;            /* a page has gone out */
    const char *hold_reason; /* if this is set, nothing has gone out, and the job is to be held */
} RenderResult;

RenderResult rendering_run(const RenderTask *task);
