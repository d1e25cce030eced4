/* Tells how much can run at once. */
#pragma once

#include <sched.h>

#include "base/macro.h"

/* Returns the number of cores on which this process may run. */
static inline uint32_t cores_available(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) < 0 ? 1 : (uint32_t)CPU_COUNT(&cores);
}
