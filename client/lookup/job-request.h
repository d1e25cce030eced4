/* Asks the service which profile fits a print job, by the rules for printing with nobody watching. */
#pragma once

#include "client/common/paper-service.h"
#include "client/job/job.h"

/* What an answer to a job's request comes to. */
typedef enum SelectStatus {
    SELECT_FOUND,
    SELECT_TIE,
    SELECT_REFUSED,     /* a profile would fit, if it were confirmed or could be read */
    SELECT_NEEDS_PAPER, /* the medium has papers, but with other settings; only a queue's report tells this */
    SELECT_NONE,
} SelectStatus;

/* Adds the options with which the filter asks. Without a job, only those are set that hold for every job. */
void request_set_job_options(IccmatchRequest *request, const Job *job);
/* Returns a request with the job's conditions and those options. The job may be NULL. */
IccmatchRequest *job_request(IccmatchMethod method, const Job *job);

int job_select(const ServiceProxy *service, Arena *arena, const Job *job, Answer *ret, Error *err);
/* Fails if the job's iccmatch- options have a name or a value that the service does not know. */
int job_check_typed_conditions(const ServiceProxy *service, const Job *job, Error *err);

/* has_medium says whether the job named a medium. */
SelectStatus select_status_of(const Answer *answer, bool has_medium);
/* Explains what keeps the nearest profile from being given. The code is NULL if no profile is near. */
Explanation explain_nearest(Arena *arena, const Answer *answer);
Explanation explain_missing_profile(Arena *arena, const PaperInfo *paper);
