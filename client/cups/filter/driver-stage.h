/* The programs from the raster to the printer. */
#pragma once

#include "client/cups/filter/pipeline.h"

typedef struct DriverStage {
    Pipeline pipeline;
    Invocation invocation;     /* with the job's own options */
    const char *paper_options; /* they come last */
    bool started;
    int input;
    pid_t marker; /* behind them, if the raster is marked as converted */
} DriverStage;

/* Starts them with further options, and returns where the raster goes. */
int driver_stage_start(DriverStage *drivers, const char *options, bool converted);
/* Returns the exit status for cupsd. */
int driver_stage_finish(DriverStage *drivers);
