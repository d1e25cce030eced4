/* The colour spaces that a job's colours come in, worked out from what its document states. */
#pragma once

#include "client/document/document.h"

typedef struct JobSource {
    ColourModel model;
    const IccProfile *profile; /* NULL for CMYK that nothing describes */
    IccId id;
    const char *name;
    bool untagged; /* its values carry no profile of their own, so the renderer must be told what they mean */
    bool stated;   /* the document gives the space; otherwise it is the one that CUPS assumes */
} JobSource;

typedef struct JobSources {
    LIST(JobSource) list;
    bool is_picture;          /* the list is the one space of a picture's samples */
    bool covers_all_colours;  /* every colour of the job is in one of the list's spaces */
    bool all_occur;           /* every space in the list is known to be used */
    bool blends_in_own_space; /* transparency is worked out in a space of the document's choosing */
    bool has_isolated_pages;  /* some page is an isolated transparency group, composed in such a space */
    /* This is the one device space that all pages are composed in or made of. If there is none, it has no
     * model. */
    JobSource blending_space;
    Strings warnings;
} JobSources;

/* A document that could not be read is given as one of FORMAT_UNKNOWN. */
JobSources job_sources_of(Arena *arena, const Document *document, bool is_picture);
/* Returns the space that CUPS assumes for untagged values: sRGB, its greys, or CMYK without a profile. */
JobSource job_source_assumed(Arena *arena, ColourModel model);
