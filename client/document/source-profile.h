/* Gives a profile for any colour space that a document states, and compares two such spaces. */
#pragma once

#include "client/document/document.h"

/* Returns the embedded profile, or makes one in the arena, which is a grey profile for a grey image. The
 * profile's bytes are the first `size` of its `source.memory`. Fails with -ENOTSUP if no profile stands for the
 * space, as for PQ and HLG. */
int source_profile(Arena *arena, const Document *document, const SourceSpace *source, const IccProfile **ret,
                   Error *err);

/* Returns whether the profile describes sRGB or its greys, whoever has made it. */
bool profile_is_srgb(const IccProfile *profile);

typedef enum SourceComparison {
    SOURCES_INCOMPARABLE, /* at least one is no grey or RGB space that can be evaluated */
    SOURCES_ALIKE,
    SOURCES_DIFFERENT,
} SourceComparison;

/* Tells whether two statements of one image give the same colours. It allows for the rounding of stated
 * chromaticities and gammas. */
SourceComparison sources_compare(Document *document, const SourceSpace *a, const SourceSpace *b);
