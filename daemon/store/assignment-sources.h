/* Reads the assignments from their places. */
#pragma once

#include "daemon/store/assignments.h"

/* Fails only for lack of memory: all else becomes a problem. previous is what the last call gave, or zeros. */
int places_read(const Registry *registry, const AssignmentPlaces *places, const Assignments *previous,
                Assignments *ret, Error *err);
