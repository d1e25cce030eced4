/* Gets at Ghostscript's command line, which a stock filter builds, and which nothing else can influence under
 * every version of cups-filters.
 *
 * The stock filter finds a wrapper on its PATH: iccmatch-gs under the name "gs". The wrapper sends its
 * arguments to our filter, and runs the real Ghostscript with those that it gets back. This is the protocol
 * between the two. */
#pragma once

#include "base/arena.h"

#define GHOSTSCRIPT "gs"
#define DEFAULT_PATH "/usr/bin:/bin"
/* This file, beside the wrapper, holds the PATH on which the real Ghostscript is. */
#define GS_WRAPPER_PATH_FILE "path"

/* The filter's ends of two FIFOs. When the wrapper has sent its arguments, `request` becomes readable. */
typedef struct GsWrapper {
    int request;
    int reply;
} GsWrapper;

#define GS_WRAPPER_NONE ((GsWrapper){-1, -1})

/* These are for the filter. */

/* Puts the wrapper into the folder. Release it with gs_wrapper_done() even after a failure. */
int gs_wrapper_install(const char *folder, GsWrapper *wrapper, Error *err);
void gs_wrapper_done(GsWrapper *wrapper);
/* Returns the arguments that the stock filter has given. */
Strings gs_wrapper_receive(const GsWrapper *wrapper, Arena *arena);
/* Without arguments, the wrapper ends and nothing is rendered. */
void gs_wrapper_reply(const GsWrapper *wrapper, const Strings *arguments);

/* This is for the wrapper. It returns the arguments to run Ghostscript with, or none if the filter has gone. */
Strings gs_wrapper_ask_filter(Arena *arena, const char *folder, const Strings *arguments);
