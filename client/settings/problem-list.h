/* Gaps, ties and damaged files, each with its remedy. */
#pragma once

#include "client/settings/row-list.h"
#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

/* What is wrong, whichever printer is chosen. */
ListRows problem_rows(Arena *arena, const Snapshot *snapshot);
/* How the chosen printer's media fare when a job names no paper. */
ListRows media_rows(Arena *arena, const Snapshot *snapshot);
/* The IDs of those that tie with this profile although they are preferred. */
Strings preferred_rivals(Arena *arena, const Snapshot *snapshot, const char *id);
