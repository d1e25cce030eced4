/* What a document says about its colour. Pixels are never decoded. */
#pragma once

#include "client/document/format.h"
#include "icc/matrix-space.h"

#define NESTING_MAX 64
#define SOURCES_MAX 1024
#define INCHES_PER_METRE (1 / 0.0254)
#define INCHES_PER_CENTIMETRE (1 / 2.54)
/* The filter marks a page with a point of this name and a digit, to find it again among the printed sheets. */
#define PAGE_MARK "/iccmatch-pages-"

/* Page numbers, which start at 1. */
typedef LIST(uint32_t) PageNumbers;

void numbers_sort(PageNumbers *numbers);
/* Returns the run of sorted numbers that starts at the position, as "7" or "1-3", and moves past it. */
const char *numbers_next_range(Arena *arena, const PageNumbers *numbers, size_t *position);

/* What colour values stand for. The models are bits, so that they can form sets. */
typedef enum ColourModel {
    MODEL_UNKNOWN = 0,
    MODEL_GREY = 1,
    MODEL_RGB = 2, /* also YCbCr and palettes, which are decoded to RGB */
    MODEL_CMYK = 4,
    MODEL_LAB = 8,
    MODEL_OTHER = 16,
} ColourModel;

/* Returns "grey", "RGB", "CMYK", "Lab" or "other", and NULL for MODEL_UNKNOWN. */
const char *model_name(ColourModel model);
ColourModel model_of_profile(const IccProfile *profile);

/* The colour spaces of a PDF that are neither device spaces nor profiles. They are bits too. */
typedef enum OtherSpace {
    OTHER_CAL_GRAY = 1,
    OTHER_CAL_RGB = 2,
    OTHER_LAB = 4,
    OTHER_JPX = 8, /* a space that only a JPEG 2000 image's own boxes state */
} OtherSpace;

typedef enum SourceRole {
    SOURCE_IMAGE,     /* the space of an image file's pixels */
    SOURCE_INTENT,    /* a PDF's output intent */
    SOURCE_DEFAULT,   /* a PDF's DefaultGray, DefaultRGB or DefaultCMYK; the model says which */
    SOURCE_ICC_BASED, /* the space of some of a PDF's objects */
} SourceRole;

/* One statement of a colour space: an embedded profile, a named space, or a PDF intent with neither. */
typedef struct SourceSpace {
    SourceRole role;
    const char *stated_by;         /* where the file says it: "iCCP", "Exif", "DefaultRGB" */
    const IccProfile *profile;     /* the embedded profile, or NULL */
    IccId id;                      /* the embedded profile's ID */
    const char *enumerated;        /* the name of a space that has no embedded profile */
    const IccMatrixSpace *numbers; /* the named space's definition, if a profile can stand for it */
    ColourModel model;
    /* In a PDF, an output intent lists the pages that it is for, or none if it is for all. Any other source
     * lists the pages on which it occurs. */
    PageNumbers pages;
    unsigned order; /* the rank among the document's sources, of which the lowest governs */
    Value *details; /* the format's own fields */
} SourceSpace;

typedef LIST(SourceSpace) SourceSpaces;

/* The ways in which a page's objects can show through each other. They are bits too. */
typedef enum Interplay {
    INTERPLAY_TRANSPARENCY = 1, /* an opacity, a soft mask or a blend mode */
    INTERPLAY_OVERPRINT = 2,
} Interplay;

/* What a PDF's pages paint with, besides profiles. */
typedef struct PageColours {
    unsigned untagged;  /* ColourModel bits: device spaces that no default colour space replaces */
    unsigned others;    /* OtherSpace bits */
    unsigned blended;   /* 1 if a transparency group has a space of its own */
    unsigned interplay; /* Interplay bits */
    unsigned marks;     /* a bit for each number that follows PAGE_MARK in the contents */
    /* This is for one page. If it is an isolated transparency group, it is composed in this device space, or in
     * one that is MODEL_OTHER. */
    ColourModel isolated_in;
} PageColours;

/* In pixels per inch. Both are 0 if a file states none. */
typedef struct Resolution {
    double across, down;
} Resolution;

typedef struct Document {
    Arena arena;
    DocumentFormat format;
    SourceSpaces sources; /* the statements that apply, with the governing one first */
    SourceSpaces ignored; /* the statements that cannot apply; each has a problem that says why */
    Problems problems;
    Error bad_profile; /* why an embedded profile was left out; empty if none was */

    /* These fields describe an image. */
    unsigned models;   /* ColourModel bits: what the header allows the samples to be; 0 if it does not say */
    ColourModel model; /* what the samples are, given the governing source */
    Resolution resolution;
    bool is_animated;           /* a PNG or HEIF has frames besides its still picture */
    bool is_premultiplied;      /* a HEIF's colours have been multiplied by their opacity */
    Span palette;               /* the data of a JPEG 2000 image's pclr box, if it has one */
    uint64_t codestream_offset; /* where its first codestream begins */
    Value *image;               /* the sizes, depths and resolutions of a JPEG 2000 image */

    /* These fields describe a document with pages. */
    uint32_t page_count;
    bool contents_known;   /* whether the pages' contents were asked for, and all could be read */
    bool has_tagged_jpegs; /* its sources are those of its JPEG images, which the PDF does not repeat */
    PageColours colours;   /* the colours of all pages together */
    PageColours *of_page;  /* each page's colours, indexed from 0; NULL unless the contents were asked for */
} Document;

void document_done(Document *document);

bool source_lists_page(const SourceSpace *source, uint32_t page);
/* Returns an image's governing source or a page's output intent, or NULL if there is none. Page 0 stands for
 * the whole document. */
const SourceSpace *document_source_of_page(const Document *document, uint32_t page);

/* The rest of this file is for the formats' readers. */

/* Adds a source, with a copy of the profile unless that is NULL. A failure adds a problem and gives NULL. */
SourceSpace *document_add_source(Document *document, const char *stated_by, const Span *profile);
/* Adds a source as document_add_source() does, but leaves it to the caller to report a failure. */
SourceSpace *document_try_add_source(Document *document, const char *stated_by, const Span *profile,
                                     Error *err);
/* Records that the file has a profile which cannot be read. */
void document_reject_profile(Document *document, const char *cause);

/* Records a resolution in pixels for so many inches, unless it is absurd or one is known already. */
void document_add_resolution(Document *document, double across, double down, double inches);

/* Returns false once the document has so many problems that further warnings are dropped. */
bool document_takes_warnings(const Document *document);

/* Adds a warning. After the document it takes a code, a template and arguments, as EXPLAIN() does. */
#define DOCUMENT_WARN(document, ...)                                                                           \
    (document_takes_warnings(document)                                                                         \
         ? PROBLEM_ADD(&(document)->arena, &(document)->problems, SEVERITY_WARNING, __VA_ARGS__)               \
         : (void)0)
