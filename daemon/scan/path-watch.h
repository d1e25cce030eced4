/* The way to a path: every folder and link that decides where it leads, and who gets there. */
#pragma once

#include "daemon/scan/watcher.h"

typedef struct WatchedPath {
    const char *target;    /* where it leads, without links as far as it could be followed */
    int error;             /* why it could not be followed to the end, as a negative errno */
    bool linked;           /* the path's last step is a link */
    const char *unwatched; /* a folder on the way in which a change would go unnoticed */
} WatchedPath;

/* Watches each step of an absolute path, as far as there is one. */
WatchedPath path_watch(Watcher *watcher, Arena *arena, WatchKind kind, const char *path);
/* For a path that cannot be reached: the cause and what to do. The system's service is sandboxed. */
const char *path_explain_unreachable(Arena *arena, const char *end, int error, bool sandboxed);
/* Whether a sandbox hides this path. */
bool path_is_hidden_by_sandbox(const char *path);
