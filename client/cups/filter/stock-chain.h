/* Works out which programs the stock queue would run in the filter's place. */
#pragma once

#include "client/cups/ppd/filter-route.h"
#include "client/render/stock-reading.h"

typedef struct StockChain {
    const char *type;    /* of the filter's input */
    Strings to_raster;   /* the programs up to the renderer; none if nothing is rendered */
    Strings to_printer;  /* those from its raster to the printer */
    bool is_picture;     /* the input is a picture file */
    bool needs_stand_in; /* the programs are to read a PNG in its place */
    bool by_universal;   /* the renderer is the universal filter */
    bool by_ghostscript; /* the renderer is known to be Ghostscript */
} StockChain;

/* The stock PPD is the queue's with the hook hidden. The start is the first bytes of the input. A picture that
 * they cannot read gets the programs for a PNG. */
int stock_chain_find(Arena *arena, Span ppd, Span stock_ppd, Span start, StockReading reading, StockChain *ret,
                     Error *err);
