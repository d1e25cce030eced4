/* A print job's settings, in terms that do not depend on the print system. */
#pragma once

#include "base/explanation.h"
#include "client/colour/intent.h"
#include "client/document/document.h"
#include "client/job/press-options.h"

/* A profile or a device link, with the bytes that the service has handed over. */
typedef struct LoadedProfile {
    const char *path;
    IccId id;
    IccProfile profile;
} LoadedProfile;

/* What a job says about who is to manage its colours. */
typedef enum Management {
    MANAGEMENT_OURS,
    MANAGEMENT_DISCLAIMED, /* cm-calibration=false: the application says that it has not converted */
    MANAGEMENT_NONE,       /* iccmatch-profile=none, or cm-calibration: no profile is wanted */
} Management;

/* The state of the driver's own colour correction. */
typedef enum Correction {
    CORRECTION_UNSET,
    CORRECTION_OFF,
    CORRECTION_ON,
} Correction;

/* What becomes of a monochrome job whose paper has no grey profile. */
typedef enum GreyWay {
    GREY_NOT_CONCERNED,
    GREY_BY_DRIVER,  /* it stays monochrome, and gets no profile */
    GREY_BY_PROFILE, /* the driver is set to RGB, and gets the greys of the paper's profile */
} GreyWay;

/* What the programs that will render the job are able to do. The decision works round the rest. */
typedef struct RendererAbilities {
    bool converts_raster; /* the finished pixels can be converted */
    bool
        links_one_tagged_space; /* a link can be given to one tagged space and not to the others of its model */
    bool links_blended_colours; /* links can be mixed in a document that blends in a space of its own */
    bool
        honours_intent_in_group; /* an isolated transparency group gets the job's intent, and keeps its black */
} RendererAbilities;

/* What the printer's driver is to be given. */
typedef struct JobOutput {
    ColourModel model;     /* MODEL_UNKNOWN if no profile can describe it */
    uint32_t space_number; /* the print system's number for its colour space, for messages */
    RendererAbilities renderer;
} JobOutput;

typedef struct Job {
    Pairs conditions;         /* all that the job asks for */
    Pairs typed;              /* those conditions that come from iccmatch- options */
    Pairs driver_settings;    /* these become conditions only where a profile has a fact for them */
    const char *medium_label; /* what the driver shows for the medium's code */
    JobOutput output;
    bool monochrome;         /* the raster is grey, or the driver makes it so */
    const char *grey_option; /* the keyword of the driver's option that says so, if there is one */

    Intent intent;
    PressOptions press;
    Management management;
    Correction correction;
    GreyWay grey;
    const char *paper_id;      /* set once the job has been set up for one of the queue's papers */
    bool paper_is_loaded;      /* the job did not choose that paper, but it is in the printer */
    const char *named_profile; /* from iccmatch-profile=NAME */
    bool is_for_file;          /* the result is a file, so the caller reads the profiles and not the filter */
    Explanation fault;         /* what is wrong with one of our options */
} Job;

/* What is known of a job besides its settings. */
typedef struct JobCircumstances {
    bool strict;                /* a job in doubt is held */
    Explanation paper_conflict; /* why the job cannot be set up for the paper that it names */
    bool inhibited;             /* a profiling program is at work on the queue */
    bool switched_off;          /* a person has turned the queue's colour management off in colord */
    bool own_raster;            /* the job came as raster for this printer */
    bool converted;             /* it came as raster that another iccmatch has converted */
} JobCircumstances;

/* Returns "RGB", "GRAY" or "CMYK", as a profile's header and the condition colorspace have it; else NULL. */
static inline const char *model_colorspace(ColourModel model) {
    switch (model) {
    case MODEL_GREY:
        return "GRAY";
    case MODEL_RGB:
        return "RGB";
    case MODEL_CMYK:
        return "CMYK";
    default:
        return NULL;
    }
}
