/* Keeps a renderer's page counts and errors from cupsd until it is known that its raster is used. Otherwise a
 * job that is held or rendered again would be charged twice, and show an error that no longer applies. */
#pragma once

#include <sys/types.h>

typedef struct LogGate {
    int input;    /* for the programs' standard error */
    int control;  /* negative once the gate is open */
    pid_t keeper; /* the process that keeps the lines */
} LogGate;

/* If no gate can be made, the input leads straight to the log. */
LogGate log_gate_new(void);
/* Lets the lines through, those that were kept and those to come. */
void log_gate_open(LogGate *gate);
/* Waits until the programs have ended. If the gate was not opened, the kept lines count as debugging only. */
void log_gate_finish(LogGate *gate);
