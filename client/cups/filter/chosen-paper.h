/* Gets the options that follow from a job's paper: the one that it names, or the one that is loaded. */
#pragma once

#include "client/cups/filter/job-context.h"

/* This is plain data, because it comes from a worker. */
typedef struct ChosenPaper {
    char label[256]; /* empty if the job has no paper */
    bool is_loaded;
    char options[4096];
    char for_neutral[256]; /* as in PaperOptions, but empty instead of NULL */
    bool uncorrected;
    /* These two are empty unless the job cannot be set up for its paper. */
    char conflict_code[64];
    char conflict_text[512];
} ChosenPaper;

/* The PPD is the text of the context's file. Warnings go to the log. */
ChosenPaper chosen_paper(const JobContext *context, Span ppd);
/* The result borrows from the paper. */
Explanation chosen_paper_conflict(const ChosenPaper *paper);
