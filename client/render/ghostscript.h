/* Carries a colour plan out through Ghostscript, by changing the command line that a stock filter has built. */
#pragma once

#include "client/render/render-params.h"

/* Returns the raster that the arguments ask for. */
RasterFormat ghostscript_raster_format(const Strings *arguments);
/* Gives the same arguments, with those that concern colour replaced. It may write a file into the folder. */
int ghostscript_arguments(Arena *arena, const Strings *stock, const RenderParams *params, const char *folder,
                          Strings *ret, Error *err);
