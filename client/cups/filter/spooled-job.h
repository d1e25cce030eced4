/* The job as cupsd keeps it. cupsd runs the filter anew for each of its files, and tells it only of that one.
 */
#pragma once

#include "client/cups/queue/queue.h"

typedef struct SpooledJob {
    const char *id, *owner;
} SpooledJob;

/* A request about the job in its owner's name, in which CUPS lets anyone on this machine ask. */
ipp_t *spooled_job_request(const SpooledJob *job, ipp_op_t operation);
/* Takes the request over. Gives the response, or NULL if cupsd refuses. */
ipp_t *spooled_job_ask(ipp_t *request);
/* The options with the whole values of ours. CUPS 2.4.17 to 2.4.19 do not escape the spaces in a value, which
 * then seems to end at the first. */
const char *spooled_job_mend_options(Arena *arena, const SpooledJob *job, const char *options);
/* Its documents and banners, in the order of printing. */
Strings spooled_job_files(Arena *arena, const SpooledJob *job);
