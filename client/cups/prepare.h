/* The filter's decision. Each step runs in a child with a deadline, so that nothing it meets can stop a job. */
#pragma once

#include <limits.h>

#include "client/cups/job.h"

/* The files of a job's rendering. An empty path means that there is none. */
typedef struct Rendering {
    char profile[PATH_MAX];
    char profile_id[33];
    char source[PATH_MAX]; /* what the job's device colours are in */
    char source_space[5];
    char link[PATH_MAX];
} Rendering;

typedef struct Preparation {
    const Job *job;
    const char *folder; /* private to this job */
    const char *input;
} Preparation;

/* Says in the CUPS log what it chose, or why it chose nothing. */
Rendering prepare_rendering(const Preparation *preparation);
/* level is "INFO" or "WARNING". */
_printf_(2, 3) void cups_log(const char *level, const char *format, ...);
