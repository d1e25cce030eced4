/* Works out what cupsd and the renderer will make of options as people type them. This serves dry runs and the
 * setting up of a paper; the filter chooses its profile by the real raster. */
#pragma once

#include "client/cups/ppd/job-options.h"
#include "client/cups/queue/queue.h"

/* Returns the options as a filter would get them: with the queue's defaults, and with IPP's spellings also
 * given in the PPD's. */
const char *options_as_passed(Arena *arena, const Queue *queue, const char *typed);
Job job_simulate(Arena *arena, const Queue *queue, const char *typed);

/* Fails for a choice that the PPD's option does not have. */
int job_check_options(ppd_file_t *ppd, const char *typed, Error *err);
