/* Tagging gives a profile a new ID, and records the former ones in it. This checks those claims against the
 * profile's colours, so that a profile which was edited afterwards does not pass for its original. */
#pragma once

#include "daemon/store/assignments.h"
#include "daemon/store/lookup.h"

/* What the assignments keep in order to recognise a profile. Their schema describes both. */
typedef struct Fingerprints {
    const char *header_hash, *colour_sum;
} Fingerprints;

/* Returns those of the profile's claimed former IDs whose colours match its own, and adds a problem if any does
 * not. id is the profile's computed ID. */
FormerIds former_ids_verify(Index *index, const Assignments *assignments, Arena *arena,
                            const IccProfile *profile, IccId id, Problems *problems);

/* Returns the IDs as former IDs, unverified and without the names that tagging has overridden. */
FormerIds former_ids_from_list(Arena *arena, const IccIds *ids);

const char *header_hash_of(Arena *arena, Span header);

/* Reads the record's file. Both fingerprints are NULL if that fails, or if it is no longer the indexed file. */
Fingerprints fingerprints_of_record(Arena *arena, const IndexRecord *record);
