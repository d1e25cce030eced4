/* A print job's conditions: the PPD's defaults, overlaid by the job's options. */
#pragma once

/* CUPS 2 calls its PPD functions deprecated, but its own filters have nothing else. */
#include <cups/cups.h>
#undef _CUPS_DEPRECATED_1_6_MSG
#define _CUPS_DEPRECATED_1_6_MSG(message)
#include <cups/ppd.h>
#include <cups/raster.h>

#include "base/pairs.h"

typedef struct Job {
    Pairs conditions;
    cups_page_header2_t raster;
    const char *colorspace;    /* that a profile must have; NULL if none can describe the raster */
    const char *named_profile; /* -o iccmatch-profile=NAME */
    bool unmanaged;            /* -o iccmatch-profile=none, or cm-calibration */
} Job;

/* text is the job's options, as a filter gets them. */
Job job_read(Arena *arena, ppd_file_t *ppd, const char *queue, const char *text);
/* For people's typing: fails for a choice that the PPD's option does not have. */
int job_check_options(ppd_file_t *ppd, const char *text, Error *err);
/* The PPD's option for the print quality, or NULL. */
ppd_option_t *quality_option(ppd_file_t *ppd);
