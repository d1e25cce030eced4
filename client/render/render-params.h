/* A colour plan as the renderers need it. It is plain data, and its profiles are files in a folder, so that it
 * can be handed from one process to another. */
#pragma once

#include "client/job/colour-plan.h"
#include "client/render/raster-format.h"

#define N_DEVICE_MODELS 3

/* What the folder holds for the colours of one model. */
typedef struct ModelParams {
    bool has_source; /* the space of its untagged colours */
    bool has_link;
    bool link_is_for_all; /* the link is not for its untagged colours alone */
} ModelParams;

typedef struct RenderParams {
    PlanMethod method;
    Intent intent;
    RasterFormat format;                 /* what the driver is to get */
    ModelParams models[N_DEVICE_MODELS]; /* grey, RGB and CMYK */

    /* These are for METHOD_ON_RASTER, where the page is first rendered in an intermediate space. */
    ColourModel intermediate;
    bool keeps_values;    /* its values are the printer's already */
    bool composes_tagged; /* the renderer must bring tagged colours to that space */
    bool keep_black;      /* black ink alone is to stay so */
    bool neutral;         /* all colours become greys */
} RenderParams;

/* Writes the plan's profiles into the folder, which must be empty. */
int render_params_make(Arena *arena, const ColourPlan *plan, const RasterFormat *format, const char *folder,
                       RenderParams *ret, Error *err);

const ModelParams *render_params_of_model(const RenderParams *params, ColourModel model);

/* These return the paths of the files in the folder. */
const char *render_profile_path(Arena *arena, const char *folder);
const char *render_source_path(Arena *arena, const char *folder, ColourModel model);
const char *render_link_path(Arena *arena, const char *folder, ColourModel model);
