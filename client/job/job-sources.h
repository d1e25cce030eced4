/* The colour spaces that a job's colours come in. */
#pragma once

#include "client/document/document.h"

typedef struct JobSource {
    ColourModel model;
    const IccProfile *profile; /* NULL for CMYK that nothing describes */
    IccId id;
    const char *name;
    bool device; /* values without a tag of their own, which the renderer must be told about */
    bool stated; /* the document gives the space; otherwise it is the one that CUPS assumes */
} JobSource;

typedef struct JobSources {
    LIST(JobSource) list;
    bool image;       /* the list is the one space of a picture's samples */
    bool complete;    /* every colour of the job is in the list */
    bool listed;      /* all that the list has does occur */
    bool blended;     /* transparency is worked out in a space of the document's choosing */
    bool isolated;    /* some page is composed in such a space, and the renderer converts it with no choice of
                         intent */
    JobSource ground; /* the one device space that all pages are composed in or made of; else without a model */
    Strings warnings;
} JobSources;

/* A document that could not be read is one of FORMAT_UNKNOWN. */
JobSources job_sources_of(Arena *arena, const Document *document, bool image);
/* sRGB, or its greys. */
JobSource job_source_assumed(Arena *arena, ColourModel model);
