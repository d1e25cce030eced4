/* Finds the profiles that the steps of a device link stand for. A step is an entry of its psid or pseq tag. */
#pragma once

#include "daemon/match/query.h"

/* Returns the way in which the step names the profile, or UNRESOLVED if it does not. */
StepResolution step_compare(Arena *arena, const IndexRecord *link, const SequenceStep *step,
                            const ProfileIdentity *profile);
/* Sets the resolution and the candidates of each step, by the surest way that finds any. */
void steps_resolve(Index *index, Arena *arena, IndexRecord *link);
/* Loads the installed profile that a step resolves to. Returns false unless there is exactly one. */
bool step_load(Index *index, Arena *arena, const SequenceStep *step, IndexRecord *ret);

/* Returns the surest way in which an end of the link names any of the profiles. */
StepResolution link_end_compare(Arena *arena, const IndexRecord *link, LinkEnd end,
                                const ProfileIdentities *profiles);

/* Returns whether the step stands for one profile by an ID, or for that profile's colours. */
bool step_is_certain(const SequenceStep *step, StepResolution resolution);
/* Returns the public name, or NULL for UNRESOLVED. */
const char *step_resolution_name(StepResolution resolution);

static inline bool resolution_is_by_text(StepResolution resolution) {
    return resolution == RESOLVED_BY_DESCRIPTION || resolution == RESOLVED_BY_PSEQ;
}
