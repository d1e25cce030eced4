/* What choosing a paper does to a job's options. */
#pragma once

#include "base/pairs.h"
#include "client/cups/queue/queue.h"
#include "client/lookup/papers.h"

typedef struct PaperOptions {
    Pairs driver;        /* choices of the PPD's options, and their IPP twins */
    const char *options; /* to follow the job's own: those, and what ties the job to the paper's profiles */
    bool uncorrected;    /* the driver's own colour correction is to be off */
    Strings warnings;    /* what the printer cannot be told */
    bool contradicted;   /* the job tells it something else */
} PaperOptions;

/* options are the job's. A choice that suits the paper already is kept. */
int paper_options_for(IccmatchClient *client, Arena *arena, const Queue *queue, const Paper *paper,
                      const char *options, PaperOptions *ret, Error *err);
/* For the paper that the job or else the PPD names. If that is none of the queue's, nothing is set. */
int paper_options_for_job(IccmatchClient *client, Arena *arena, const Queue *queue, const char *options,
                          PaperOptions *ret, Error *err);

/* Those choices of an option that mean one of the values, which are facts of that name. */
int choices_meaning(IccmatchClient *client, Arena *arena, const ppd_option_t *option, const char *name,
                    const Strings *values, Strings *ret, Error *err);
/* Whether the job has that many dots to the inch, in its finer direction. */
bool has_resolution(Arena *arena, const Queue *queue, const char *options, const char *dpi);
