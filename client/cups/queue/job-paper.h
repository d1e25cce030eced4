/* Finds the paper that a job is to be printed on: the one that it names, else the one that is loaded, else the
 * queue's default. */
#pragma once

#include "client/cups/queue/paper-options.h"

/* Returns false if a job with these options has no paper for sure, so that the PPD need not be parsed. */
bool job_may_have_paper(Arena *arena, Span ppd, const PaperInfos *papers, const char *options);

/* Sets a job up for its paper, which is one of the queue's papers. Without one, no driver option is set. */
int paper_options_for_job(const ServiceProxy *service, Arena *arena, const Queue *queue,
                          const PaperInfos *papers, const char *options, PaperOptions *ret, Error *err);
