/* Passes the renderer's raster on to the driver, converted if the plan says so. */
#pragma once

#include "client/cups/filter/attempt.h"

typedef enum OutputResult {
    OUTPUT_DONE,     /* all that there was has gone out, or nothing because the job is held */
    OUTPUT_FAILED,   /* the pages are lost, wholly or in part */
    OUTPUT_UNUSABLE, /* our changes have kept the renderer from making its page, and nothing has gone out */
} OutputResult;

/* An attempt that has no plan yet gets one from its first page. The error is set unless all is done. */
OutputResult raster_output_run(Attempt *attempt, Error *err);
