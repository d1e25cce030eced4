/* Ties the steps of a device link to profiles. */
#pragma once

#include "daemon/match/query.h"

/* How the step names this profile, if it does. */
Resolution step_compare(Arena *arena, const Record *link, const Step *step, const Identity *profile);
/* Sets the resolution and the candidates of each step, by the surest way that finds any. */
void steps_resolve(Index *index, Arena *arena, Record *link);
/* Loads the one installed profile that a step resolves to. */
bool step_load(Index *index, Arena *arena, const Step *step, Record *ret);
/* How an end of the link names one of these profiles, at best. */
Resolution end_compare(Arena *arena, const Record *link, End end, const Identities *profiles);
/* Whether the step stands for one profile by an ID, or for its colours. */
bool step_is_sure(const Step *step, Resolution resolution);
const char *resolution_name(Resolution resolution);
