/* Makes the rows that tell of media without a profile, of ties and of damaged files, each with its remedy. */
#pragma once

#include "client/settings/row-list.h"
#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

/* Returns the problems of the service and its files, and the reason if jobs bypass the profiles. */
ListRows problem_rows(Arena *arena, const Snapshot *snapshot);
/* Returns what becomes of each of the chosen printer's media when a job names no paper. */
ListRows media_rows(Arena *arena, const Snapshot *snapshot);
/* Returns the IDs of the preferred profiles that tie with this one. */
Strings preferred_rivals(Arena *arena, const Snapshot *snapshot, const char *id);
