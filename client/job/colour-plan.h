/* What is to be done with a job's colours. Deciding has no side effects: the filter carries the recipe out, and
 * dry runs show it. */
#pragma once

#include "client/cups/ppd/job-options.h"
#include "client/job/job-sources.h"

/* A profile or link as the service has handed it over. */
typedef struct LoadedProfile {
    const char *path;
    IccId id;
    IccProfile profile;
} LoadedProfile;

typedef struct LookupResult {
    const LoadedProfile *profile; /* NULL if there is none */
    const char *refusal;          /* then why */
    Intent intent;                /* the paper's own */
    Correction correction;        /* of the driver, as the profile was made for it */
    const LoadedProfile **links;  /* for each ingredient, one or NULL; or no list at all */
    bool inhibited;               /* a profiling program is at work on the queue */
    bool switched_off;            /* a person has turned its colour management off in colord */
    bool own_raster;              /* the job came as raster for this printer */
    bool converted;               /* it came as raster that another iccmatch has converted */
    bool undecidable; /* its application says cm-calibration=false whether it has converted or not */
} LookupResult;

typedef enum PlanMethod {
    METHOD_STOCK,       /* as without iccmatch */
    METHOD_UNMANAGED,   /* the same, but the stock filters apply no profile either */
    METHOD_BY_RENDERER, /* which knows each object's space */
    METHOD_ON_RASTER,   /* the page is rendered in its one source space, and lcms2 converts that */
} PlanMethod;

typedef struct SourceConversion {
    JobSource ingredient;
    const LoadedProfile *link;
    bool unchanged; /* it is in the printer's space already */
} SourceConversion;

typedef struct ColourPlan {
    PlanMethod method;
    const char *reason;      /* for the first two methods */
    bool expected;           /* the reason is nothing to warn of */
    bool uncorrected;        /* the driver's own colour correction is turned off */
    bool driver_profile_off; /* the driver is to apply no profile of its own */
    const LoadedProfile *profile;
    Intent intent; /* unset leaves it to the document, whose default is relative-bpc */
    bool composed; /* on raster: the renderer composes the page in that space, and black ink alone is to stay so
                    */
    LIST(SourceConversion) treatments; /* on raster, the first stands for all */
    Strings warnings;
} ColourPlan;

/* Why the service need not be asked at all; METHOD_BY_RENDERER if it must be. */
ColourPlan recipe_without_asking(Arena *arena, const Job *job, const LookupResult *findings);
ColourPlan recipe_decide(Arena *arena, const Job *job, const JobSources *ingredients,
                         const LookupResult *findings);

/* One line for people. */
const char *recipe_text(Arena *arena, const ColourPlan *recipe);
const Value *recipe_value(Arena *arena, const ColourPlan *recipe);
