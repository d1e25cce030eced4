/* Holds what has happened to the files and is not in the index yet. */
#pragma once

#include "base/buffer.h"

typedef struct PathQueue {
    Buffer paths; /* terminated strings, one after another */
    size_t head;  /* the offset of the next path to pop */
    size_t last;  /* the offset of the path that was pushed last */
} PathQueue;

typedef struct PendingChanges {
    PathQueue touched;         /* the files that have changed, come or gone */
    bool rescan;               /* all folders must be scanned again */
    bool reload;               /* the settings, the registry and the assignments must be read again */
    bool own_database_changed; /* the catalog decides whether that needs a reload */
    bool moved;                /* among the touched files is a renamed one */
    bool half_moved;           /* a file was renamed, and the event with its new name may be yet to come */
    /* A settings file is being replaced. It is read when it is closed, or else at this time; 0 for never. */
    uint64_t reload_at;
    bool reload_awaited; /* a settings file was removed, so answers from the earlier settings may be stale */
} PendingChanges;

/* Does nothing if the path is the last in the queue already. */
void path_queue_push(PathQueue *queue, const char *path);

/* Removes the first path and returns a copy of it in the arena, or NULL if the queue is empty. */
const char *path_queue_pop(PathQueue *queue, Arena *arena);

void path_queue_done(PathQueue *queue);

static inline bool path_queue_is_empty(const PathQueue *queue) {
    return queue->head == queue->paths.size;
}
