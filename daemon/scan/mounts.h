/* Follows the mount table, since mounting changes what a path holds and inotify says nothing of it. */
#pragma once

#include "base/buffer.h"

typedef struct Mounts {
    int fd;       /* signals EPOLLPRI after each change; negative without /proc */
    Buffer table; /* the mount table as it was last read */
} Mounts;

void mounts_open(Mounts *mounts);
void mounts_done(Mounts *mounts);

/* Returns whether anything may have been mounted or unmounted above, at or below one of these paths since the
 * last call. Call it only after the descriptor has signalled a change. */
bool mounts_changed_at(Mounts *mounts, const Strings *paths);

/* Returns whether the path is on a file system whose files can change without this kernel's knowledge. */
bool mount_is_remote(const char *path);
