/* What cupsd and the renderer will make of options as people type them. This is for dry runs and for
 * setting a paper up; the filter chooses by the real raster. */
#pragma once

#include "client/cups/ppd/job-options.h"
#include "client/cups/queue/queue.h"

/* With the server's defaults, and IPP's spellings in the PPD's. */
const char *options_as_passed(Arena *arena, const Queue *queue, const char *typed);
Job job_simulate(Arena *arena, const Queue *queue, const char *typed);
/* Fails for a choice that the PPD's option does not have. */
int job_check_options(ppd_file_t *ppd, const char *typed, Error *err);
