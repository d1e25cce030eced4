/* One run of the stock programs up to the renderer, with the plan for its colours. If the profile keeps the
 * renderer from making a page, a second attempt follows without it. */
#pragma once

#include "client/cups/filter/driver-stage.h"
#include "client/cups/filter/log-gate.h"
#include "client/cups/filter/plan-job.h"
#include "client/cups/filter/spooled-picture.h"
#include "client/cups/filter/stock-chain.h"
#include "client/render/raster-converter.h"

/* What stays the same through all attempts. */
typedef struct RenderTask {
    Arena *arena;
    const StockChain *chain;
    SpooledPicture *picture;
    JobContext context;
    Invocation invocation; /* as the stock queue's */
    int input;
    DriverStage *driver_stage;
    JobReport *report;

    const char *folder; /* the job's, into which the wrapper for Ghostscript is put */
    Span stock_ppd;
    bool stock_has_profiles; /* left alone, the renderer might apply a profile */
    const char *obstacle;    /* if set, why the job cannot be converted */
    Strings other_files;     /* of a job that can be held, which it is if any of them is in doubt */
} RenderTask;

typedef struct Attempt {
    const RenderTask *task;
    Invocation invocation;
    Pipeline pipeline;
    int raster; /* the renderer's output */
    LogGate gate;

    bool has_plan;
    PreparedPlan plan;
    bool avoids_guide;       /* the picture's guide has not come through the programs */
    bool has_marked_pages;   /* the programs read the plan's copy of the document */
    const char *sheet_order; /* NULL or empty for a single set of pages */
    RasterConverter converter;
    bool ran_ghostscript;
    bool has_page;
} Attempt;

/* Starts the programs, from the beginning of the input. */
void attempt_start(Attempt *attempt);

/* Each of these three gives the attempt a plan. */

void attempt_plan_document(Attempt *attempt, const RasterFormat *format);
/* This is for values that are taken as sRGB or its greys, whatever the document had. */
void attempt_plan_untagged(Attempt *attempt, const RasterFormat *format, ColourModel model);
void attempt_give_up(Attempt *attempt, const char *cause);

/* Makes the transforms of a plan that is complete. That is best done while the renderer works. */
int attempt_open_converter(Attempt *attempt, Error *err);

static inline bool attempt_is_held(const Attempt *attempt) {
    return attempt->plan.action == PLAN_HOLD;
}

static inline bool attempt_converts(const Attempt *attempt) {
    return attempt->plan.render.method == METHOD_CONVERT;
}

/* A picture's raster may be changed without a profile too, to give the driver all of its values. */
static inline bool attempt_changes_raster(const Attempt *attempt) {
    return attempt->plan.render.n_sets > 0;
}

static inline bool attempt_goes_by_guide(const Attempt *attempt) {
    return attempt_changes_raster(attempt) && attempt->plan.render.sets[0].by_guide;
}
