/* A job as a question to the service. */
#pragma once

#include "client/common/service.h"
#include "client/cups/ppd/job-options.h"

typedef enum SelectStatus {
    SELECT_FOUND,
    SELECT_TIE,
    SELECT_REFUSED,     /* a profile would fit, if it were confirmed or could be read */
    SELECT_NEEDS_PAPER, /* there are papers for the medium, but with other settings; only an overview tells this
                         */
    SELECT_NONE,
} SelectStatus;

SelectStatus select_status_of(const Value *answer, bool has_medium);
/* Makes it the filter's own question. */
void request_as_filter(IccmatchRequest *request, const Job *job);
IccmatchRequest *job_request(IccmatchMethod method, const Job *job);
/* What keeps the nearest profile of an answer from being given; NULL if none is near. */
const char *refusal_of(Arena *arena, const Value *answer);
/* Fails if the job's iccmatch- options have a name or a value that the service does not know. */
int question_check_typed(IccmatchClient *client, const Job *job, Error *err);
