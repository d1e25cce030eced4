/* The programs from the raster to the printer. */
#pragma once

#include "client/cups/filter/pipeline.h"

typedef struct Drivers {
    Pipeline pipeline;
    Invocation invocation;     /* with the job's own options */
    const char *paper_options; /* they come last */
    bool started;
    int input;
} Drivers;

/* Starts them with further options, and returns where the raster goes. */
int drivers_start(Drivers *drivers, const char *options);
/* Returns the exit status for cupsd. */
int drivers_finish(Drivers *drivers);
