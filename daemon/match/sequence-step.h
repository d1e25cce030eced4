/* Ties the steps of a device link to profiles. */
#pragma once

#include "daemon/match/query.h"

/* How the step names this profile, if it does. */
StepResolution step_compare(Arena *arena, const IndexRecord *link, const SequenceStep *step,
                            const ProfileIdentity *profile);
/* Sets the resolution and the candidates of each step, by the surest way that finds any. */
void steps_resolve(Index *index, Arena *arena, IndexRecord *link);
/* Loads the one installed profile that a step resolves to. */
bool step_load(Index *index, Arena *arena, const SequenceStep *step, IndexRecord *ret);
/* How an end of the link names one of these profiles, at best. */
StepResolution link_end_compare(Arena *arena, const IndexRecord *link, LinkEnd end,
                                const ProfileIdentities *profiles);
/* Whether the step stands for one profile by an ID, or for its colours. */
bool step_is_certain(const SequenceStep *step, StepResolution resolution);
const char *step_resolution_name(StepResolution resolution);
