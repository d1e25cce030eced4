/* A PDF's colour space objects, followed down to a device, a profile or a CIE space. */
#pragma once

#include "base/map.h"
#include "client/document/pdf-file.h"

/* What a piece of content uses. */
typedef struct PdfUsage {
    PageColours colours;
    uint64_t sources[SOURCES_MAX / 64]; /* a bit for each position among the document's */
} PdfUsage;

void pdf_usage_merge(PdfUsage *usage, const PdfUsage *more);

typedef struct PdfSpaces {
    Pdf *pdf;
    Map known;       /* streams, and profiles' IDs -> positions among the document's sources */
    const char *gap; /* why something could not be read; NULL if all could */
} PdfSpaces;

/* Notes the first cause. */
void pdf_spaces_mark_incomplete(PdfSpaces *spaces, const char *cause);

/* These add the space's profile or CIE space to the usage. They return its device space, which counts only once
 * something is painted in it. */
ColourModel pdf_space_use(PdfSpaces *spaces, qpdf_oh space, qpdf_oh resources, PdfUsage *usage);
ColourModel pdf_space_use_name(PdfSpaces *spaces, const char *name, qpdf_oh resources, PdfUsage *usage);
/* Adds the resources' default colour spaces, and takes out the device spaces that they replace. */
void pdf_space_apply_defaults(PdfSpaces *spaces, qpdf_oh resources, PdfUsage *usage);
