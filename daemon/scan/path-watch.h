/* Resolves a path as the kernel does, and watches every folder and link that decides where it leads and who can
 * get there. */
#pragma once

#include "daemon/scan/watcher.h"

typedef struct WatchedPath {
    const char *target;    /* where the path leads, without links as far as it could be followed */
    int error;             /* why the path could not be followed to its end, as a negative errno */
    bool linked;           /* the path's last component is a link */
    const char *unwatched; /* a folder on the path in which a change would go unnoticed, or NULL */
} WatchedPath;

/* Watches each component of an absolute path, as far as it exists. */
WatchedPath path_watch(Watcher *watcher, Arena *arena, WatchKind kind, const char *path);

/* Returns why a path's target cannot be reached, and what to do. Only the system's service is sandboxed. */
const char *path_explain_unreachable(Arena *arena, const char *target, int error, bool sandboxed);

/* Returns whether the sandbox of the system's service hides this path. */
bool path_is_hidden_by_sandbox(const char *path);
