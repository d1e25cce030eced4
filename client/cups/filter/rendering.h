/* Runs the stock programs up to the renderer, and passes their raster on in the right colours. */
#pragma once

#include "client/cups/filter/drivers.h"
#include "client/cups/filter/orders.h"
#include "client/cups/filter/stock-chain.h"

typedef struct Rendering {
    Arena *arena;
    const Chain *chain;
    Commission commission;
    Invocation invocation; /* as the stock queue's */
    const char *folder;    /* the job's, in which the stand-in for Ghostscript is put */
    Span stock_ppd;
    bool stock_has_profiles; /* left alone, the renderer might apply one */
    int input;
    Drivers *drivers;
} Rendering;

/* Returns the exit status for cupsd. */
int rendering_run(const Rendering *rendering);
