/* A profile for whatever a document states. */
#pragma once

#include "client/document/document.h"

/* The embedded profile, or one that is made in the arena; a grey one for a grey image. Its bytes are the first
 * `size` of `source.memory`. Fails with -ENOTSUP if no profile stands for the space, as for PQ and HLG. */
int source_profile(Arena *arena, const Document *document, const SourceSpace *source, const IccProfile **ret,
                   Error *err);

typedef enum SourceComparison {
    SOURCES_INCOMPARABLE,
    SOURCES_ALIKE,
    SOURCES_DIFFERENT,
} SourceComparison;

/* Whether two statements of one image mean the same, with room for the rounding of those that are numbers. */
SourceComparison sources_compare(Document *document, const SourceSpace *a, const SourceSpace *b);
