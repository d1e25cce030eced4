/* A queue on the CUPS server, and its PPD. */
#pragma once

#include "client/cups/job.h"
#include "client/cups/ppd.h"

typedef struct Queue {
    char name[128];
    Buffer text;
    ppd_file_t *ppd;
} Queue;

/* Fails with -EHOSTDOWN if the server cannot be reached. */
int queue_names(Arena *arena, Strings *ret, Error *err);
int queue_open(const char *name, Queue *queue, Error *err);
void queue_done(Queue *queue);
int queue_replace_ppd(const Queue *queue, Span text, Error *err);
/* Fails for a filter that cupsd would refuse or could not run, which would stop every job. */
int queue_check_filter(const char *filter, Error *err);
