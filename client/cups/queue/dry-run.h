/* Works out what the filter would do with a job, without printing it. The command line and the window both come
 * this way. It gathers the inputs that the filter would have, and then takes the filter's own steps. */
#pragma once

#include "client/cups/queue/paper-options.h"
#include "client/lookup/resolve.h"

typedef struct DryRunRequest {
    const char *typed; /* the job's options, as they would follow `lp -o` */
    const char *file;  /* NULL for a picture in sRGB */
    bool all_media;    /* the default and the loaded paper are set aside */
    bool for_any_user; /* the options that this user has saved with lpoptions are left out */
} DryRunRequest;

typedef struct DryRun {
    DryRunRequest request;
    PaperOptions paper;
    const char *options; /* the saved ones, the typed ones, and what follows from the paper */
    Job job;
    JobCircumstances circumstances;
    JobDocument document;
    Explanation bypass;   /* why the file would not reach the filter at all */
    ResolvedJob resolved; /* its plan is set by dry_run_decide() */
} DryRun;

/* Sets the job up as the filter would. The run must be zeroed at first, and released even after a failure. */
int dry_run_prepare(const ServiceProxy *service, Arena *arena, const Queue *queue, const DryRunRequest *request,
                    DryRun *run, Error *err);
void dry_run_decide(const ServiceProxy *service, DryRun *run);
void dry_run_done(DryRun *run);
