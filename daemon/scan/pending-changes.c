#include "daemon/scan/pending-changes.h"

#include "base/text.h"

void path_queue_push(PathQueue *queue, const char *path) {
    bool repeats_last = !path_queue_is_empty(queue) && streq(buffer_text(&queue->paths) + queue->last, path);
    if (repeats_last)
        return;

    queue->last = queue->paths.size;
    buffer_add(&queue->paths, path, strlen(path) + 1);
}

const char *path_queue_pop(PathQueue *queue, Arena *arena) {
    if (path_queue_is_empty(queue))
        return NULL;

    const char *first = buffer_text(&queue->paths) + queue->head;
    const char *copy = arena_strdup(arena, first);
    queue->head += strlen(first) + 1;

    if (path_queue_is_empty(queue))
        path_queue_done(queue);
    return copy;
}

void path_queue_done(PathQueue *queue) {
    buffer_done(&queue->paths);
    *queue = (PathQueue){0};
}
