/* The programs from the raster to the printer. They start only when it is known which raster is used. */
#pragma once

#include "client/cups/filter/pipeline.h"

typedef struct DriverStage {
    /* The caller sets these. */
    Pipeline pipeline;
    Invocation invocation;     /* with the job's own options */
    const char *paper_options; /* these come last */

    bool started;
    int input;
    pid_t marker; /* the process behind the programs that marks the raster as converted, if there is one */
} DriverStage;

/* Starts the programs with further options, and returns where the raster goes. */
int driver_stage_start(DriverStage *stage, const char *options, bool converted);
/* Returns the exit status for cupsd. */
int driver_stage_finish(DriverStage *stage);
