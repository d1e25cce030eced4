/* The job as cupsd keeps it. cupsd runs the filter anew for each of the job's files, and tells it only of that
 * one. */
#pragma once

#include "client/cups/queue/queue.h"

typedef struct SpooledJob {
    const char *id;
    const char *owner;
    Strings files; /* its documents and banners, in the order of printing */
} SpooledJob;

SpooledJob spooled_job_find(Arena *arena, const char *id, const char *owner);

/* Makes a request about the job in its owner's name, in which CUPS lets anyone on this machine ask. */
ipp_t *spooled_job_request(const SpooledJob *job, ipp_op_t operation);
/* Takes the request over, and returns whether cupsd has accepted it. */
bool spooled_job_send(ipp_t *request);
/* Returns NULL if cupsd refuses. The caller deletes the result. */
ipp_t *spooled_job_attributes(const SpooledJob *job);

/* Returns a number that tells this start of the job from earlier ones. */
int32_t spooled_job_start_id(void);

/* Returns the options with the whole values of ours. CUPS 2.4.17 to 2.4.19 do not escape the spaces in a value,
 * which then seems to end at the first. */
const char *spooled_job_mend_options(Arena *arena, const SpooledJob *job, const char *options);
