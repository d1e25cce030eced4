/* What Ghostscript is asked for, and how it is told of the colours. */
#pragma once

#include "client/cups/filter/plan-job.h"

/* The raster that the arguments ask for. */
RasterFormat ghostscript_form(const Strings *arguments);
/* The same arguments, but for those that concern colour. */
Strings ghostscript_arguments(Arena *arena, const Strings *stock, const RenderParams *orders,
                              const char *folder);
