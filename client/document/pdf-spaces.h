/* Resolves a PDF's colour space objects to a device space, a profile or a CIE space. */
#pragma once

#include "base/map.h"
#include "client/document/pdf-jpegs.h"

/* The colour spaces that a piece of content uses. */
typedef struct PdfUsage {
    PageColours colours;
    uint64_t sources[SOURCES_MAX / 64]; /* a bit for each position among the document's sources */
} PdfUsage;

void page_colours_merge(PageColours *colours, const PageColours *more);
void pdf_usage_merge(PdfUsage *usage, const PdfUsage *more);

static inline bool pdf_usage_has_source(const PdfUsage *usage, size_t position) {
    return usage->sources[position / 64] & UINT64_C(1) << position % 64;
}

/* What has been learnt of one file's colour spaces. */
typedef struct PdfSpaces {
    Pdf *pdf;
    Map source_by_key; /* positions among the document's sources, by stream and by profile ID */
    UntaggedJpegs untagged_jpegs;
    const char *incomplete_reason; /* why something could not be read; NULL if everything could */
} PdfSpaces;

/* Records that colour spaces may have been missed. Only the first reason is kept. */
void pdf_spaces_mark_incomplete(PdfSpaces *spaces, const char *reason);

/* Returns the device space that has this name, with its slash, or MODEL_UNKNOWN. */
ColourModel pdf_device_model(const char *name);
/* Returns the device space that has this many components, or MODEL_UNKNOWN. */
ColourModel pdf_model_of_components(int64_t count);

/* Notes an image that is a JPEG in a device space, which may have a profile of its own. */
void pdf_spaces_note_image(PdfSpaces *spaces, qpdf_oh image);

/* These two add a profile or a CIE space to the usage. A device space is returned instead, because it counts
 * only once something is painted in it. */
ColourModel pdf_space_use(PdfSpaces *spaces, qpdf_oh space, qpdf_oh resources, PdfUsage *usage);
ColourModel pdf_space_use_name(PdfSpaces *spaces, const char *name, qpdf_oh resources, PdfUsage *usage);

/* Adds the resources' default colour spaces to the usage, and takes out the device spaces that they replace. */
void pdf_space_apply_defaults(PdfSpaces *spaces, qpdf_oh resources, PdfUsage *usage);
