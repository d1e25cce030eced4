/* Gathers what a recipe is decided from: the service's answers, and the document's colour spaces. */
#pragma once

#include "client/common/service.h"
#include "client/job/colour-plan.h"

typedef struct Inquiry {
    Arena arena; /* holds the recipe */
    const ServiceProxy *service;
    const Job *job;
    const char *path;      /* the document; NULL for one of untagged colours */
    bool image;            /* it is, or was made from, a picture file */
    LookupResult findings; /* the caller sets what it knows */
    Document document;     /* without a path, the caller may set its model */
} Inquiry;

/* Whatever fails becomes the reason of a recipe that changes nothing. */
ColourPlan inquiry_run(Inquiry *q);
void inquiry_done(Inquiry *inquiry);
