/* Copies a profile under another title, or makes a blank one with a title. colord takes the title that all
 * users see from a profile's description, and from nowhere else. */
#pragma once

#include "base/error.h"

/* Returns a descriptor for a copy in memory, whose description is the title. */
int titled_copy(const char *path, const char *title, Error *err);

/* Returns a descriptor for a profile in memory that has the title and no colours. Its class is abstract, so
 * that no panel takes it for one that suits a device. */
int titled_blank(const char *title, Error *err);
