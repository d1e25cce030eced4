/* Mounting changes what a path holds, and inotify says nothing of it. */
#pragma once

#include "base/buffer.h"

typedef struct Mounts {
    int fd; /* has EPOLLPRI after each change; negative without /proc */
    Buffer table;
} Mounts;

void mounts_open(Mounts *mounts);
void mounts_done(Mounts *mounts);
/* Whether, since the last call, anything was mounted or unmounted above, at or below one of these paths. */
bool mounts_changed_at(Mounts *mounts, const Strings *paths);
/* Whether files there can change without this kernel's knowledge. */
bool mount_is_remote(const char *path);
