/* Whether iccmatch is enabled on a queue, and whether it could be. */
#pragma once

#include "base/arena.h"

typedef struct QueueState {
    const char *name;
    const char *model;    /* NULL without a PPD */
    const char *obstacle; /* why it cannot be enabled; NULL if it can be, or is */
    bool enabled;
    bool strict;
    bool outdated; /* it was enabled, but its PPD has changed since */
} QueueState;

QueueState queue_state(Arena *arena, const char *name);
