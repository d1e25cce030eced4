/* Reads the assignments from their sources: the folders of drop-in tables, and the databases. */
#pragma once

#include "daemon/store/assignments.h"

/* Fails only for lack of memory; every other failure becomes a problem in the result. previous is the result of
 * the last call, or zeroed. What it has from a source that cannot be read now is carried over. */
int assignment_sources_read(const Registry *registry, const AssignmentSources *sources,
                            const Assignments *previous, Assignments *ret, Error *err);
