/* What the filter knows of the file that it is printing, before anything is rendered. */
#pragma once

#include "client/lookup/resolve.h"

typedef struct JobContext {
    const char *queue;
    const char *ppd_path;
    const char *options;
    const char *correction; /* the options that turn the driver's correction off, from the PPD; may be NULL */
    const char *folder;     /* for the profiles, and private to this job */
    JobDocument document;
    JobCircumstances circumstances;
    bool quiet; /* the log is told nothing */
} JobContext;
