/* Ghostscript's command line, which the stock filter builds and nothing else can influence under every version
 * of cups-filters. That filter finds a stand-in on its PATH: iccmatch-gs under the name "gs". The stand-in
 * shows us the arguments, and runs the real Ghostscript with those that it gets back. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/text.h"

#define GHOSTSCRIPT "gs"
/* The arguments by which it reads the document from there. */
#define STANDARD_INPUT "- -_"

/* The stand-in's main(). */
int gs_wrapper_main(char *argv[]);

/* The filter's ends of the two FIFOs. */
typedef struct GsWrapper {
    int question, answer;
} GsWrapper;

#define GS_WRAPPER_NONE ((GsWrapper){-1, -1})

/* Puts the stand-in into the folder. When it has a question, that descriptor becomes readable. */
int gs_wrapper_install(const char *folder, GsWrapper *stand_in, Error *err);
void gs_wrapper_done(GsWrapper *stand_in);
/* The arguments that the stock filter has given. */
Strings gs_wrapper_receive(const GsWrapper *stand_in, Arena *arena);
void gs_wrapper_reply(const GsWrapper *stand_in, const Strings *arguments);

/* What follows the prefix in the last argument that has it, or NULL. */
const char *argument_value(const Strings *arguments, const char *prefix);
