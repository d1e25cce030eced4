/* A recipe as the filter carries it out. It is made on an errand, which leaves the profiles in the job's
 * folder. */
#pragma once

#include "client/job/colour-plan.h"

#define FILE_PROFILE "profile.icc"
#define N_MODELS 3

/* For the colours of one model: grey, RGB or CMYK. */
typedef struct ModelParams {
    bool has_source; /* the space of its device colours */
    bool has_link;
    bool link_is_for_all; /* and not for its device colours alone */
} ModelParams;

typedef struct RenderParams {
    PlanMethod method;
    Intent intent;
    RasterFormat form;   /* that the driver is to get */
    ColourModel carrier; /* on raster: what the page is rendered in */
    bool unchanged;      /* and its values are the printer's already */
    bool tagged;         /* and the renderer must bring tagged colours to that space */
    bool keep_black;     /* and black ink alone is to stay so */
    ModelParams models[N_MODELS];
    char notice[1024];    /* for the log, once the profile is being applied; or why none is */
    bool doubtful;        /* none is, although the job should have had one */
    char correction[256]; /* options for the driver, which turn its own colour management off */
} RenderParams;

typedef struct JobContext {
    const char *ppd, *queue, *options;
    const char *folder;   /* private to this job */
    const char *document; /* NULL if the raster is all that can be known of it */
    bool image;
    bool inhibited, switched_off, own_raster;
    bool converted;         /* by the iccmatch of the machine that sent it */
    bool quiet;             /* the log is told nothing */
    bool strict;            /* a doubtful job is held */
    const char *correction; /* as the PPD's menu has it; may be NULL */
} JobContext;

/* Where no profile applies, the log is told why. */
RenderParams orders_to_give_up(const JobContext *commission, const char *cause);
RenderParams orders_make(const JobContext *commission, const RasterFormat *form);

static inline size_t model_position(ColourModel model) {
    return model / 2;
}

const char *orders_source_path(Arena *arena, const char *folder, ColourModel model);
const char *orders_link_path(Arena *arena, const char *folder, ColourModel model);
