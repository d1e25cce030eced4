/* The index is never flushed to the disk, so that no caller waits for that. Until the machine stops, the
 * kernel's cache keeps it whole; afterwards it counts only if it has the checksum that it had when it was last
 * closed. */
#pragma once

#include "base/macro.h"

/* Neither may be called while this process has the index open, which would lose its lock. */

/* Removes a file that cannot be trusted, and returns false if that fails. */
bool index_checksum_verify(const char *path);
void index_checksum_update(const char *path);
