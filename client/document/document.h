/* What a document says about its colour. Pixels are never decoded. */
#pragma once

#include "client/document/format.h"
#include "icc/matrix-space.h"

#define NESTING_MAX 64
#define SOURCES_MAX 1024

typedef LIST(uint32_t) Numbers;

void numbers_sort(Numbers *numbers);

/* What colour values stand for. They are bits, so that they can form sets. */
typedef enum ColourModel {
    MODEL_UNKNOWN = 0,
    MODEL_GREY = 1,
    MODEL_RGB = 2, /* YCbCr and palettes too, which are decoded to it */
    MODEL_CMYK = 4,
    MODEL_LAB = 8,
    MODEL_OTHER = 16,
} ColourModel;

/* A PDF's spaces that are neither a device's nor a profile's. */
typedef enum OtherSpace {
    OTHER_CAL_GRAY = 1,
    OTHER_CAL_RGB = 2,
    OTHER_LAB = 4,
    OTHER_JPX = 8, /* left to a JPEG 2000 image's own boxes */
} OtherSpace;

typedef enum SourceRole {
    SOURCE_IMAGE,
    SOURCE_INTENT,    /* a PDF's output intent */
    SOURCE_DEFAULT,   /* its DefaultGray, DefaultRGB or DefaultCMYK, as the model says */
    SOURCE_ICC_BASED, /* the space of some of its objects */
} SourceRole;

/* One statement of a colour space: an embedded profile, a named space, or a PDF intent with neither. */
typedef struct SourceSpace {
    SourceRole role;
    const char *stated_by; /* "iCCP", "Exif", "DefaultRGB" */
    const IccProfile *profile;
    IccId id;
    const char *enumerated;
    const IccMatrixSpace *numbers; /* of a named space that a profile can stand for */
    ColourModel model;
    /* Of a PDF: those that an intent is for, if not for all; those on which any other source occurs. */
    Numbers pages;
    unsigned order; /* the lowest governs */
    Value *details; /* the format's own fields */
} SourceSpace;

typedef LIST(SourceSpace) SourceSpaces;

/* What a PDF's pages paint with, besides profiles. */
typedef struct PageColours {
    unsigned untagged; /* ColourModel bits: device spaces that no default colour space replaces */
    unsigned others;   /* OtherSpace bits */
    unsigned blended;  /* 1 if a transparency group has a space of its own */
} PageColours;

typedef struct Document {
    Arena arena;
    Format format;
    SourceSpaces sources; /* the governing one first */
    SourceSpaces ignored; /* statements that cannot apply; each has a problem that says why */
    unsigned models;      /* ColourModel bits: what an image's samples can be; 0 if its header does not say */
    ColourModel model;    /* what they are */
    Value *image;         /* of JPEG 2000: sizes, depths and resolutions */
    uint32_t page_count;
    /* A page that is an isolated transparency group is composed in that group's space, and converted as a
     * whole. */
    uint32_t isolated_pages;
    ColourModel isolated_in; /* the device space of all their groups; else MODEL_OTHER */
    bool contents_known;     /* they were asked for, and all could be read */
    PageColours colours;     /* of all pages together */
    PageColours *of_page;    /* from 0; NULL unless the contents were asked for */
    Problems problems;
    Error bad_profile; /* why an embedded profile was left out */
} Document;

void document_done(Document *document);
/* An image's governing source, or the output intent of a page or, for 0, of the whole document; else NULL. */
const SourceSpace *document_source_of_page(const Document *document, uint32_t page);

/* For the readers: adds a source, with a copy of the profile if there are bytes. Returns NULL on failure. */
SourceSpace *document_add_source(Document *document, const char *stated_by, const Span *profile);
/* The same, but a failure is left to the caller to report. */
SourceSpace *document_try_add_source(Document *document, const char *stated_by, const Span *profile,
                                     Error *err);
/* Records that there is a profile which cannot be read. */
void document_reject_profile(Document *document, const char *cause);
_printf_(2, 3) void document_warn(Document *document, const char *format, ...);

/* "grey", "RGB", "CMYK", "Lab", "other", or NULL. */
const char *model_name(ColourModel model);
ColourModel model_of_profile(const IccProfile *profile);
