/* Finds the paper that a job is to be printed on. */
#pragma once

#include "client/cups/queue/paper-options.h"

/* Sets a job up for the paper that its options name, or else for the queue's default paper. If that is none of
 * the queue's papers, no driver option is set. */
int paper_options_for_job(const ServiceProxy *service, Arena *arena, const Queue *queue, const char *options,
                          PaperOptions *ret, Error *err);
