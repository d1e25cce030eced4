/* A queue's papers, and what becomes of jobs that choose none: for 'printer show' and the settings window. */
#pragma once

#include "client/cups/queue/option-matrix.h"
#include "client/cups/queue/paper-options.h"
#include "client/lookup/job-request.h"

typedef struct PaperReport {
    const Paper *paper;
    const char *medium, *quality; /* the driver's labels for what it sets; each may be NULL */
    const char *medium_code;
    Pairs further;       /* the driver's other options that it sets */
    const char *trouble; /* why a job with it would get no profile, or NULL */
} PaperReport;

/* The media that fare alike. */
typedef struct MediaGroup {
    SelectStatus status;
    Strings media; /* labels, with the qualities where those make a difference */
    Strings paths;
    const Value *matches; /* the same profiles, as the service gives them */
    const char *refusal;
} MediaGroup;

typedef struct QueueReport {
    Papers papers;
    LIST(PaperReport) reports;
    MatrixCells cells; /* each medium with each quality */
    LIST(MediaGroup) media_groups;
    LIST(const Value *) unconfirmed; /* profiles for this printer that are not among its papers */
} QueueReport;

/* options are a job's. */
int queue_report_make(IccmatchClient *client, Arena *arena, const Queue *queue, const char *options,
                      QueueReport *ret, Error *err);

typedef struct QueueState {
    const char *name;
    const char *model;    /* NULL without a PPD */
    const char *obstacle; /* why it cannot be enabled; NULL if it can, or is */
    bool enabled, strict;
    bool outdated; /* it was enabled, but its PPD has changed since */
} QueueState;

QueueState queue_state(Arena *arena, const char *name);
