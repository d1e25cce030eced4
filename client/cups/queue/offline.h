/* Changes this machine's PPD files without cupsd, which reads them when it next starts. */
#pragma once

#include "base/arena.h"

/* Disables every queue, and appends the names of those that were enabled to ret_queues. It goes on to the other
 * PPD files after a failure, and returns the last failure. */
int offline_disable_all(Arena *arena, Strings *ret_queues, Error *err);
