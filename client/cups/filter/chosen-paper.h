/* The options that a job gets from the paper that was chosen for it. */
#pragma once

#include "base/span.h"
#include "client/cups/filter/plan-job.h"

typedef struct ChosenPaper {
    char options[4096];
    bool uncorrected;
    char contradiction[512]; /* what the job tells the printer instead, or "" */
} ChosenPaper;

/* ppd is the text of the commission's. Warnings go to the log. */
ChosenPaper chosen_paper(const JobContext *commission, Span ppd);
