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

/* This is for one set of pages. */
typedef struct RenderParams {
    uint32_t number; /* the set's position, with which the names of its files start */
    PageRoute route;
    Intent intent;
    RasterFormat format;                 /* what the driver is to get */
    ModelParams models[N_DEVICE_MODELS]; /* grey, RGB and CMYK */
    bool in_inks;
    bool keeps_black;
    bool is_repainted;     /* the sheets have been searched for black, and need no help from the renderer */
    bool has_own_document; /* the folder has the set's sheets, as they are to be rendered */

    /* These are for the routes on which the page is first rendered in an intermediate space. */
    ColourModel intermediate;
    bool keeps_values;    /* its values are the printer's already */
    bool through_press;   /* they are separated for a press first, and any link is from that */
    bool neutral;         /* all colours become greys */
    bool by_guide;        /* the renderer gets a guide, as picture-guide.h describes, and not the picture */
    bool has_black_marks; /* the sheets mark black as client/colour/black-mark.h describes */
} RenderParams;

typedef struct RenderPlan {
    PlanMethod method;
    bool is_picture;
    bool tags_jpegs; /* the sheets' JPEGs are to get their own profiles */
    uint32_t n_sets; /* 0 if the raster stays as the stock filters make it */
    RenderParams sets[PAGE_SETS_MAX];
} RenderPlan;

/* Writes the plan's profiles into the folder, which must be empty. */
int render_plan_make(Arena *arena, const ColourPlan *plan, const RasterFormat *format, const char *folder,
                     RenderPlan *ret, Error *err);
/* Returns whether the pixels of any set are converted. */
bool render_plan_converts_raster(const RenderPlan *plan);

const ModelParams *render_params_of_model(const RenderParams *params, ColourModel model);
/* Returns the model in which the renderer makes the page. */
ColourModel render_params_rendered_model(const RenderParams *params);

/* These return the paths of a set's files. */
const char *render_file_path(Arena *arena, const char *folder, const RenderParams *params, const char *name);
const char *render_source_path(Arena *arena, const char *folder, const RenderParams *params, ColourModel model);
const char *render_link_path(Arena *arena, const char *folder, const RenderParams *params, ColourModel model);
/* Returns the path of the profile in which the renderer makes the page. */
const char *render_rendered_space_path(Arena *arena, const char *folder, const RenderParams *params);

#define RENDER_FILE_PROFILE "profile.icc"
#define RENDER_FILE_PRESS "press.icc"
#define RENDER_FILE_DOCUMENT "sheets.pdf"
