/* A print job's settings: the PPD's defaults, overlaid by the job's options. */
#pragma once

#include "base/pairs.h"
#include "client/colour/intent.h"
#include "client/render/raster-format.h"

typedef enum Management {
    MANAGEMENT_OURS,
    MANAGEMENT_DISCLAIMED, /* cm-calibration=false, which not every application means */
    MANAGEMENT_NONE,       /* iccmatch-profile=none, or cm-calibration */
} Management;

/* The driver's own colour correction. */
typedef enum Correction {
    CORRECTION_UNSET,
    CORRECTION_OFF,
    CORRECTION_ON,
} Correction;

typedef struct Job {
    Pairs conditions;         /* all that the job asks for */
    Pairs typed;              /* those of them that come from iccmatch- options */
    Pairs driver_settings;    /* conditions only where a profile has a fact for them */
    const char *medium_label; /* what the PPD shows for the medium's code */
    bool has_medium_option;
    RasterFormat form;
    Intent intent;
    Management management;
    Correction correction;
    const char *among;         /* the IDs of the chosen paper's profiles */
    const char *named_profile; /* -o iccmatch-profile=NAME */
    const char *fault;         /* what is wrong with an option of ours */
} Job;

/* text is the options as a filter gets them, and form is what the renderer makes of them. */
Job job_read(Arena *arena, ppd_file_t *ppd, const char *queue, const char *text, const RasterFormat *form);

/* libcups's list, for those who read options themselves. */
typedef struct CupsOptions {
    int count;
    cups_option_t *list;
} CupsOptions;

CupsOptions options_parse(const char *text);
const char *options_get(const CupsOptions *options, const char *name);
void options_mark(const CupsOptions *options, ppd_file_t *ppd);
void options_done(CupsOptions *options);
/* As options_parse() reads them. */
const char *option_text(Arena *arena, const char *name, const char *value);
const char *options_text(Arena *arena, const Pairs *options);
