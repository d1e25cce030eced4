/* Runs filters one behind the other, as cupsd would. */
#pragma once

#include <sys/types.h>

#include "base/arena.h"

#define PIPE_SIZE (1 * MIB)
#define PIPELINE_MAX 20

typedef struct Invocation {
    const char *arguments[6]; /* the queue, job, user, title, copies and options */
    const char *file;         /* for the first program, instead of its standard input */
    Strings environment;      /* NAME=VALUE, on top of ours */
    int log;                  /* their standard error, unless this is 0 */
    bool silent;              /* nothing of it reaches the log */
} Invocation;

/* Of two options with one name, the later counts. */
static inline void invocation_add_option(Arena *arena, Invocation *invocation, const char *option) {
    if (option && *option)
        invocation->arguments[5] = arena_printf(arena, "%s %s", invocation->arguments[5], option);
}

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
/* Returns the exit status for cupsd. A program that fails is named in the log, at that level unless it is NULL.
 */
int pipeline_wait(Pipeline *pipeline, const char *level);
/* Ends programs whose output is not wanted. */
void pipeline_abandon(Pipeline *pipeline);

/* Copies all that is left, and returns how much that was. -EPIPE says that the reader has gone. */
int64_t relay(int input, int output);

/* A wide one, so that the programs at its ends seldom wait for each other. */
bool raster_pipe(int ends[static 2]);
