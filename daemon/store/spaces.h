/* The signatures of the profiles that links start from. An ID fixes the colours, so none can go stale. */
#pragma once

#include "daemon/store/lookup.h"
#include "icc/space.h"

/* From the index if it is there, else from the file; none if that has changed. */
IccSpace spaces_of_record(Index *index, Arena *arena, const IndexRecord *record);
void spaces_remember(Index *index, Arena *arena, const IndexRecord *source);
bool spaces_exist(Index *index);
/* The sources of links that are this space. */
IccIds spaces_find(Index *index, Arena *arena, const IccSpace *space);
