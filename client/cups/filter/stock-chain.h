/* The programs that the stock queue would run in the filter's place. */
#pragma once

#include "client/cups/ppd/filter-route.h"

typedef struct StockChain {
    const char *type;               /* of the filter's input */
    Strings front;                  /* up to the renderer; none if nothing is rendered */
    Strings back;                   /* from its raster to the printer */
    bool image;                     /* the input is a picture file */
    bool own_raster;                /* the job came as raster that the printer takes */
    bool universal, by_ghostscript; /* what the renderer is known to be */
} StockChain;

/* ppd is the queue's, and stock the same with the hook hidden. start is the beginning of the input. */
int stock_chain_find(Arena *arena, Span ppd, Span stock, Span start, StockChain *ret, Error *err);
