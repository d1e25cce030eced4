/* Keeps the colour signatures of the profiles that links start from. They are stored by ID, and an ID fixes the
 * colours, so none can go stale. */
#pragma once

#include "daemon/store/lookup.h"
#include "icc/space.h"

/* Returns the profile's signature from the index, or else computes it from the file. The signature is empty if
 * the file has changed. */
IccSpaceSignature spaces_of_record(Index *index, Arena *arena, const IndexRecord *record);

/* Stores the signature of a link's source, unless it is there already. */
void spaces_remember(Index *index, Arena *arena, const IndexRecord *source);

/* Returns whether any signature is stored. */
bool spaces_exist(Index *index);

/* Returns the IDs of those sources of links that have this colour space. */
IccIds spaces_find(Index *index, Arena *arena, const IccSpaceSignature *space);
