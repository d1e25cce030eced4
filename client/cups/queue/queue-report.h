/* A queue's papers, and what becomes of jobs that choose none. 'printer show' and the settings window show it.
 */
#pragma once

#include "client/common/paper-service.h"
#include "client/cups/queue/dry-run.h"
#include "client/cups/queue/option-matrix.h"
#include "client/lookup/job-request.h"

typedef struct PaperReport {
    const PaperInfo *paper;
    /* These say what the paper sets the driver to. Each may be NULL. */
    const char *medium_code;
    const char *medium_label;
    const char *quality_label;
    Pairs other_options; /* the driver's other options that it sets */
    Explanation trouble; /* why a job with this paper would get no profile */
} PaperReport;

/* The media for which the service gives the same answer. */
typedef struct MediaGroup {
    SelectStatus status;
    Strings media;   /* their labels, with the qualities where those make a difference */
    Matches matches; /* the profile that is found, or those that tie or are refused */
} MediaGroup;

typedef struct QueueReport {
    /* If this is set, jobs with the report's options get none of the profiles below, for this reason. */
    Explanation bypass;
    PaperInfos papers;
    const char *papers_error; /* says why the papers are not known, or is NULL */
    LIST(PaperReport) paper_reports;
    MatrixCells cells; /* each medium with each quality */
    LIST(MediaGroup) media_groups;
    ProfileInfos unconfirmed; /* profiles for this printer that are not among its papers */
} QueueReport;

/* Reports on jobs like this one, which must have been prepared with all_media. */
int queue_report_make(const ServiceProxy *service, Arena *arena, const Queue *queue, const DryRun *job,
                      QueueReport *ret, Error *err);
