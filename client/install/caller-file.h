/* Reads a staged file on behalf of the user who has called the helper. */
#pragma once

#include <sys/types.h>

#include "base/buffer.h"

/* Root takes on the caller's rights for the reading, so that nobody gets a copy of a file that is closed to
 * them. With the caller 0, the file is simply read. */
int caller_file_read(uid_t caller, const char *path, Buffer *out, Error *err);
