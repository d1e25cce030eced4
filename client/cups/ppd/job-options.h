/* Reads a job's settings: the PPD's defaults, overlaid by the job's options. */
#pragma once

#include "client/cups/ppd/cups-options.h"
#include "client/render/raster-format.h"

#define OPTION_STRICT "iccmatch-strict"
/* The filter adds these itself, when it sets a job up for a paper. */
#define OPTION_PAPER_ID "iccmatch-paper-id"
#define OPTION_PAPER_LOADED "iccmatch-paper-loaded"
#define OPTION_PAPER_GREY "iccmatch-paper-grey"
#define GREY_WAY_DRIVER "driver"
#define GREY_WAY_PROFILE "profile"

/* The options are as a filter gets them, and the format is the raster that the renderer makes with them. */
Job job_read(Arena *arena, ppd_file_t *ppd, const char *queue, const char *options, const RasterFormat *format);

/* Returns whether a job in doubt is held. The job's own option overrules the queue's PPD. */
bool job_is_strict(Span ppd, const char *options);
