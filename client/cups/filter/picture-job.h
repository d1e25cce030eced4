/* Plans a job that is a picture file, and has the stock renderer deliver the picture's own colour values. */
#pragma once

#include "client/cups/filter/attempt.h"

/* Gives the attempt its plan, and changes its invocation to suit that. */
void picture_job_prepare(Attempt *attempt);
/* Does that again, for an attempt whose guide has not come through the programs. */
void picture_job_prepare_without_guide(Attempt *attempt, const char *cause);
