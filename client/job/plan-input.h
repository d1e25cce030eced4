/* All that a colour plan is decided from. */
#pragma once

#include "client/job/job-sources.h"
#include "client/job/job.h"

typedef struct FoundLink {
    IccId source;
    const LoadedProfile *link; /* NULL if none fits */
} FoundLink;

/* What the service has answered for a job. */
typedef struct LookupResult {
    const LoadedProfile *profile; /* NULL if there is none */
    Explanation failure;          /* why there is none */
    const char *paper;            /* the one paper that it belongs to, or NULL */
    Intent intent;                /* the profile's own fact */
    Correction correction;        /* the state of the driver for which the profile was made */
    PressOptions press; /* the job's, and where it leaves them open those of the paper or the profile */
    const LoadedProfile *named_link; /* the one that those options name; no others are then looked for */
    LIST(FoundLink) links;
    bool has_tied_links;     /* a source has no link because several fit */
    Explanation press_doubt; /* why a press or a link that was asked for cannot be had */
} LookupResult;

typedef struct PlanInput {
    const Job *job;
    JobCircumstances circumstances;
    bool from_old_darktable; /* its cm-calibration=false comes whether it has converted or not */
    LookupResult lookup;
    JobSources sources;
} PlanInput;
