/* Runs the stock programs up to the renderer, and passes their raster on in the right colours. */
#pragma once

#include "client/cups/filter/driver-stage.h"
#include "client/cups/filter/plan-job.h"
#include "client/cups/filter/stock-chain.h"

typedef struct Rendering {
    Arena *arena;
    const StockChain *chain;
    JobContext commission;
    Invocation invocation; /* as the stock queue's */
    const char *folder;    /* the job's, in which the stand-in for Ghostscript is put */
    const char *obstacle;  /* if set, why the job cannot be converted */
    Span stock_ppd;
    bool stock_has_profiles; /* left alone, the renderer might apply one */
    int input;
    DriverStage *drivers;
    Strings other_files; /* of a job that can be held, which it is if any of them is in doubt */
} Rendering;

typedef struct RenderingResult {
    int status;              /* for cupsd */
    bool printed;            /* a page has gone out */
    const char *hold_reason; /* if set, nothing has, and the job is to be held */
} RenderingResult;

RenderingResult rendering_run(const Rendering *rendering);
