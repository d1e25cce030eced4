/* Reads the assignments from their sources. */
#pragma once

#include "daemon/store/assignments.h"

/* Fails only for lack of memory: all else becomes a problem. previous is what the last call gave, or zeros. */
int assignment_sources_read(const Registry *registry, const AssignmentSources *sources,
                            const Assignments *previous, Assignments *ret, Error *err);
