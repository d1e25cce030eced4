/* Runs filters one behind the other, as cupsd would. */
#pragma once

#include <sys/types.h>

#include "base/arena.h"
#include "client/cups/filter/cups-log.h"

#define PIPELINE_MAX 20

/* How a filter is run. The first six are its arguments, in this order. */
typedef struct Invocation {
    const char *queue;
    const char *job_id;
    const char *user;
    const char *title;
    const char *copies;
    const char *options;

    const char *file;    /* for the first program, instead of its standard input */
    Strings environment; /* NAME=VALUE, on top of ours */
    int log;             /* the programs' standard error, unless this is 0 */
    bool silent;         /* nothing that they say reaches the log */
} Invocation;

/* Of two options with one name, the later counts. The text may be NULL. */
void invocation_add_options(Arena *arena, Invocation *invocation, const char *options);
/* Copies of the invocation keep the environment that they had. */
void invocation_set_variable(Arena *arena, Invocation *invocation, const char *name, const char *value);

typedef struct Pipeline {
    Strings programs; /* in CUPS's filter folder unless absolute */
    pid_t children[PIPELINE_MAX];
    bool failed;
} Pipeline;

/* From here on, cancelling the job ends the children instead of this process, which has files to remove. */
void pipeline_catch_cancel(void);
bool pipeline_is_cancelled(void);

/* The descriptors stay the caller's. */
void pipeline_start(Pipeline *pipeline, const Invocation *invocation, int input, int output);
/* Returns the exit status for cupsd. A program that fails is named in the log, at this level. */
int pipeline_wait(Pipeline *pipeline, CupsLogLevel level);
/* Ends programs whose output is not wanted. */
void pipeline_abandon(Pipeline *pipeline);
