/* The programs from the raster to the printer. */
#pragma once

#include "client/cups/filter/pipeline.h"

typedef struct Drivers {
    Pipeline pipeline;
    Invocation invocation;     /* with the job's own options */
    const char *paper_options; /* they come last */
    bool started;
    int input;
    pid_t marker; /* behind them, if the raster is marked as converted */
} Drivers;

/* Starts them with further options, and returns where the raster goes. */
int drivers_start(Drivers *drivers, const char *options, bool converted);
/* Returns the exit status for cupsd. */
int drivers_finish(Drivers *drivers);
