/* The job options that follow from choosing a paper. */
#pragma once

#include "client/common/paper-service.h"
#include "client/cups/queue/queue.h"

typedef struct PaperOptions {
    const PaperInfo *paper; /* NULL if the job gets none of the queue's papers */
    Pairs driver; /* choices of the PPD's options, and the same in IPP's spelling where the job uses that */
    /* The options that are to follow the job's own: those choices, and what ties the job to the paper's
     * profiles. */
    const char *options;
    /* For a monochrome job, these further options print its greys through the paper's RGB profile. They hold
     * only if that profile is really applied. May be NULL. */
    const char *for_neutral;
    bool uncorrected; /* the driver's own colour correction is to be off */
    Strings warnings;
    /* This is set if the paper is unknown, if another is loaded in its place, or if the job tells the printer
     * something that the paper contradicts. */
    Explanation conflict;
} PaperOptions;

/* Gives the driver's choices that mean the paper's medium, the best first. */
int paper_media(const ServiceProxy *service, Arena *arena, const Queue *queue, const PaperInfo *paper,
                Strings *ret, Error *err);

/* Sets a job with these options up for a paper. A choice that suits the paper already is kept. */
int paper_options_for(const ServiceProxy *service, Arena *arena, const Queue *queue, const PaperInfo *paper,
                      const char *options, PaperOptions *ret, Error *err);

/* Returns what for_neutral is to be for a job that has been set up for a paper, with all of its options. */
const char *paper_options_for_neutral(Arena *arena, const Queue *queue, const PaperInfo *paper,
                                      const char *options);

/* Returns the options that a paper adds for the renderer and for choosing the profile. They include those that
 * turn the driver's correction off, because a choice's code may set the page's header, and a profile may depend
 * on it. */
const char *paper_options_for_renderer(Arena *arena, Span ppd, const char *paper_options, bool uncorrected);
