#include "client/cups/queue/queue-state.h"

#include "client/cups/ppd/hook.h"
#include "client/cups/queue/enable.h"

/* Loads the queue, and returns why it cannot be enabled, or NULL. The text is in the queue's arena. */
static const char *find_obstacle(const char *name, Queue *queue) {
    Error err;
    if (queue_describe(name, queue, &err) < 0)
        return arena_strdup(&queue->arena, err.message);

    bool is_permanent = !queue->temporary && !queue->browsed;
    if (is_permanent && queue_read_ppd(queue, &err) < 0)
        return "it has no PPD";

    if (queue_check_enable(queue, &(EnableOptions){0}, &err) < 0)
        return arena_strdup(&queue->arena, err.message);
    return NULL;
}

QueueState queue_state(Arena *arena, const char *name) {
    _cleanup_(queue_done) Queue queue = {0};
    const char *obstacle = find_obstacle(name, &queue);
    Span text = buffer_span(&queue.text);

    QueueState state = {.name = name};
    if (queue.ppd) {
        state.model = arena_strdup(arena, queue.ppd->modelname);
        state.enabled = hook_is_in_force(&queue.arena, text);
    }

    if (state.enabled) {
        state.strict = hook_is_strict(text);
    } else {
        state.obstacle = arena_strdup(arena, obstacle);
        state.outdated = !obstacle && queue_is_enabled(&queue);
    }
    return state;
}
