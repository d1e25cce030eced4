/* What is to be done with a job's colours. The filter carries a plan out, and dry runs show it. */
#pragma once

#include "client/job/job-sources.h"
#include "client/job/job.h"

typedef enum PlanAction {
    PLAN_PASS,    /* no profile is applied */
    PLAN_CONVERT, /* the colours are converted to the plan's profile */
    PLAN_HOLD,    /* nothing is printed; the rest of the plan holds once the job is released */
    PLAN_REFUSE,  /* the file cannot be printed, and the job stops */
} PlanAction;

typedef enum PlanMethod {
    METHOD_STOCK,     /* the job prints as without iccmatch */
    METHOD_UNMANAGED, /* it prints as without iccmatch, but the stock filters apply no profile either */
    METHOD_CONVERT,   /* the pages are converted, each set by its route */
} PlanMethod;

/* How the colours of one source space reach the printer's. */
typedef struct SourceConversion {
    JobSource source;
    const LoadedProfile *link; /* NULL to go through the two profiles */
    bool in_printer_space;     /* without a link, its values stay as they are */
} SourceConversion;

typedef LIST(SourceConversion) SourceConversions;

typedef enum PageRoute {
    ROUTE_BY_OBJECT,  /* the renderer converts, since it knows each object's space */
    ROUTE_OWN_VALUES, /* the page is rendered with the values of its one space, and the pixels are converted */
    ROUTE_COMPOSED,   /* the renderer brings all objects to one space, and the pixels are converted */
} PageRoute;

/* How a set of pages, or a picture, is converted. */
typedef struct PagePlan {
    PageNumbers pages; /* none if these are all */
    PageRoute route;
    /* By object, these are all sources. On a composed page, they are what untagged values mean. */
    SourceConversions objects;
    SourceConversion whole; /* on the other routes, this converts the pixels */

    JobSource separated; /* a picture's own space, if it goes by way of the press; otherwise without a model */
    bool for_press;      /* on any route, `whole` then has the press as its source */
    bool in_inks;        /* untagged CMYK and grey are the inks of the space that is rendered, and overprint */
    bool neutral;        /* every pixel becomes a grey */
    bool keeps_black;
} PagePlan;

typedef struct ColourPlan {
    PlanAction action;
    PlanMethod method;
    Explanation hold_reason; /* set with PLAN_HOLD */
    const char *paper;       /* the name of the paper that the job is printed on, or NULL */
    const char *found_paper; /* the one paper that the job's settings lead to, or NULL */
    bool paper_is_loaded;    /* the job has not chosen that paper */

    /* These are set if there is no profile. */
    Explanation reason;
    bool in_doubt; /* the job should have had a profile, so the reason is something to warn of */

    /* These are set if there is one. */
    const LoadedProfile *profile;
    Intent intent; /* INTENT_UNSET leaves it to the document, whose default is relative-bpc */
    LIST(PagePlan) sets;
    bool is_picture;
    Explanation press_doubt; /* why it lacks a press or a link that was asked for; this is a warning too */

    bool uncorrected;        /* the driver's own colour correction is turned off */
    bool driver_profile_off; /* the driver is to apply no profile of its own */
    Strings warnings;
} ColourPlan;

static inline bool conversion_keeps_values(const SourceConversion *conversion) {
    return conversion->in_printer_space && !conversion->link;
}

/* Returns the conversions that lead to the printer's profile. The result borrows from the set. */
static inline SourceConversions page_plan_conversions(PagePlan *set) {
    if (set->route == ROUTE_BY_OBJECT && !set->for_press)
        return set->objects;
    return (SourceConversions){.items = &set->whole, .count = 1};
}

/* Returns the intent that a picture gets, and a document that names none of its own. */
static inline Intent colour_plan_intent(const ColourPlan *plan) {
    return plan->intent == INTENT_UNSET ? INTENT_AS_RELATIVE_BPC : plan->intent;
}

/* Returns one line for people. It says what happens when the job prints, whether or not it is held first. */
const char *colour_plan_text(Arena *arena, const ColourPlan *plan);
/* Returns the object that the command line's JSON has under "recipe". */
const Value *colour_plan_to_value(Arena *arena, const ColourPlan *plan);
