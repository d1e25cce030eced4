/* What has happened to the files and is not in the index yet. */
#pragma once

#include "base/buffer.h"

/* Paths wait in a queue of terminated strings. */
typedef struct PathQueue {
    Buffer paths;
    size_t head, last;
} PathQueue;

typedef struct PendingChanges {
    PathQueue touched;
    bool rescan, reload;
    bool own_database_changed; /* the catalogue decides whether that needs a reload */
    bool moved;                /* among the touched files is a renamed one */
    bool half_moved;           /* and the event with its new name may be yet to come */
    /* A settings file is being replaced. It is read when it is closed, or else at this time; 0 for never. */
    uint64_t reload_at;
    bool reload_awaited; /* it was removed, so that answers from the earlier settings may be stale */
} PendingChanges;

void path_queue_push(PathQueue *queue, const char *path);
/* A copy in the arena, or NULL. */
const char *path_queue_pop(PathQueue *queue, Arena *arena);
void path_queue_done(PathQueue *queue);

static inline bool path_queue_is_empty(const PathQueue *queue) {
    return queue->head == queue->paths.size;
}
