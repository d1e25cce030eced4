/* Tells whether the index's file can be trusted after the machine has stopped.
 *
 * The index is never flushed to the disk, so that no caller waits for that. While the machine runs, the
 * kernel's cache keeps it consistent. After a new boot it is used only if it still has the checksum that it had
 * when it was last closed.
 *
 * Neither function may be called while this process has the index open, since that would lose its lock. */
#pragma once

#include "base/macro.h"

/* Removes the index at this path if it cannot be trusted. Returns false if that removal fails. */
bool index_checksum_verify(const char *path);

/* Records the checksum of the index at this path, which has just been closed. */
void index_checksum_update(const char *path);
