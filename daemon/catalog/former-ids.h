/* Which of the former IDs that a profile claims its colours bear out. */
#pragma once

#include "daemon/store/assignments.h"
#include "daemon/store/lookup.h"

/* id is the profile's computed one. A claim that fails becomes a problem. */
FormerIds former_ids_verify(Index *index, const Assignments *assignments, Arena *arena,
                            const IccProfile *profile, IccId id, Problems *problems);
/* For when it does not matter what tagging has written. */
FormerIds former_ids_from_list(Arena *arena, const IccIds *ids);

/* What the assignments keep in order to recognise a profile; see their schema. */
typedef struct Fingerprints {
    const char *header_hash, *colour_sum;
} Fingerprints;

const char *header_hash_of(Arena *arena, Span header);
/* Both are NULL if the file cannot be read, or is no longer the indexed one. */
Fingerprints fingerprints_of_record(Arena *arena, const IndexRecord *record);
