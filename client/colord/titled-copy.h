/* Copies a profile under another title. colord takes the title that all users see from a profile's description,
 * and from nowhere else. */
#pragma once

#include "base/error.h"

/* Returns a descriptor for a copy in memory, whose description is the title. */
int titled_copy(const char *path, const char *title, Error *err);
