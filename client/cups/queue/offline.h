/* Changes this machine's PPD files without cupsd, which reads them when it next starts. */
#pragma once

#include "base/arena.h"

/* Gives the queues that were enabled. Goes on after a failure, and returns the last. */
int offline_disable_all(Arena *arena, Strings *ret_queues, Error *err);
