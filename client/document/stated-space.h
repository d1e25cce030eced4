/* Colour spaces that a file states without a profile: by a name, by code points, or by chromaticities and a
 * curve. */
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

/* CICP stands for the coding-independent code points of ITU-T H.273. */
#define CICP_PRIMARIES_DISPLAY_P3 12

const IccMatrixSpace *known_space(KnownSpace known);
const char *known_space_name(KnownSpace known);
/* Case, blanks and punctuation do not count. */
bool known_space_parse(Arena *arena, const char *name, KnownSpace *ret);

IccCurve curve_of_gamma(double gamma);
/* Returns false for a transfer code that is reserved, or that no profile's curve can express. */
bool curve_of_cicp(unsigned transfer, IccCurve *ret);

/* Each function below adds a source to the document and returns it. If it cannot, it adds a problem and returns
 * NULL. */

SourceSpace *document_add_known_space(Document *document, const char *stated_by, KnownSpace known);
/* Adds a space of which only the name is known. */
SourceSpace *document_add_named_space(Document *document, const char *stated_by, const char *name,
                                      ColourModel model);
/* Adds the known space that has these chromaticities and this curve, or else a calibrated space. */
SourceSpace *document_add_matrix_space(Document *document, const char *stated_by, const IccMatrixSpace *stated);
/* Works as document_add_matrix_space() does, for formats whose only curve is a power, and which therefore write
 * sRGB's curve as a gamma of 2.2. */
SourceSpace *document_add_rounded_matrix_space(Document *document, const char *stated_by,
                                               const IccMatrixSpace *stated);
/* Returns NULL without a problem if both code points are "unspecified". */
SourceSpace *document_add_cicp_space(Document *document, const char *stated_by, unsigned primaries,
                                     unsigned transfer);
