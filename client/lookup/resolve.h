/* Gathers what a colour plan is decided from, by asking the service and reading the document, and has it
 * decided. The filter and every dry run come this way. */
#pragma once

#include "client/common/proxy.h"
#include "client/job/colour-plan.h"
#include "client/job/plan-input.h"

typedef struct JobDocument {
    const char *path;  /* NULL for untagged colours */
    bool is_picture;   /* it is a picture file, or was made from one */
    ColourModel model; /* without a path, the model of the picture's values; RGB if unknown */
} JobDocument;

typedef struct ResolvedJob {
    ColourPlan plan;
    bool has_tied_links; /* the plan does without a link because several fit */

    /* The plan points into these. */
    Arena arena;
    Document document;
} ResolvedJob;

/* Whatever fails becomes the reason of a plan that changes nothing. The result must be zeroed at first, must
 * stay where it is, and borrows from the job and the circumstances. */
void resolve_job(const ServiceProxy *service, const Job *job, const JobCircumstances *circumstances,
                 const JobDocument *document, ResolvedJob *ret);
/* Does the same for a picture that has been read into the result's document, and a profile that has been
 * chosen.
 */
void resolve_picture(const ServiceProxy *service, const Job *job, const LookupResult *lookup,
                     ResolvedJob *resolved);
void resolved_job_done(ResolvedJob *resolved);

/* Describes a file by its content, for a caller that has not been told its type. */
JobDocument job_document_of_file(const char *path);
