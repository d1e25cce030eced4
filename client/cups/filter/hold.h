/* Holds a job on a strict queue, whole and before any paper is used.
 *
 * cupsd goes on through the files of a job that has been held, and can jam on them. So a job that is to be held
 * runs to its last file without output, and is held there. What the earlier runs of the filter have settled is
 * kept in the job's attributes. */
#pragma once

#include "client/cups/filter/spooled-job.h"

/* The numbers are kept in the job's attributes. */
typedef enum HoldState {
    HOLD_POSSIBLE = 0,   /* nothing has gone out, so the job can still be held */
    HOLD_IMPOSSIBLE = 1, /* the job prints to its end, as well as it can */
    HOLD_DECIDED = 2,    /* the job is held once its last file is reached */
} HoldState;

typedef struct Hold {
    SpooledJob job;
    bool strict; /* by the queue's setting, unless the job has its own */
    HoldState state;
    uint32_t files_done; /* before this run of the filter */
} Hold;

/* Takes the queue's PPD. A job that is not strict starts as HOLD_IMPOSSIBLE. */
Hold hold_begin(Arena *arena, SpooledJob job, Span ppd, const char *options);
/* Ends this run without output. The reason goes into the job's status; it is NULL if an earlier run gave one.
 * Once released, the job prints as well as it can. Returns the exit status for cupsd. */
int hold_job(const Hold *hold, const char *reason);
/* Ends a run that has not held the job. */
void hold_pass(const Hold *hold, bool printed);
