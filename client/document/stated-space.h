/* Spaces that a file states without a profile: by a name, by code points, or by their numbers. */
#pragma once

#include "client/document/document.h"

typedef enum KnownSpace {
    KNOWN_SRGB,
    KNOWN_ADOBE_RGB,
    KNOWN_DISPLAY_P3,
    KNOWN_ROMM,
    KNOWN_BT709,
    KNOWN_BT2020,
} KnownSpace;

/* Code points of ITU-T H.273. */
#define CICP_UNSPECIFIED 2
#define CICP_PRIMARIES_DISPLAY_P3 12
#define CICP_TRANSFER_SRGB 13

const IccMatrixSpace *known_space(KnownSpace known);
IccCurve curve_of_gamma(double gamma);
/* False for a code that is reserved, or whose light no profile's curve holds. */
bool curve_of_cicp(unsigned transfer, IccCurve *ret);

/* Each adds a source and returns it; or NULL, after a warning unless nothing was stated. */
SourceSpace *document_add_known_space(Document *document, const char *stated_by, KnownSpace known);
/* A space of which only the name is known. */
SourceSpace *document_add_named_space(Document *document, const char *stated_by, const char *name,
                                      ColourModel model);
SourceSpace *document_add_matrix_space(Document *document, const char *stated_by,
                                       const IccMatrixSpace *numbers);
/* The same, for formats whose only curve is a power, and which write sRGB's as 2.2. */
SourceSpace *document_add_rounded_matrix_space(Document *document, const char *stated_by,
                                               const IccMatrixSpace *numbers);
SourceSpace *document_add_cicp_space(Document *document, const char *stated_by, unsigned primaries,
                                     unsigned transfer);
