#include "client/install/install-target.h"

void install_target_add_note(InstallTarget *target, const char *text) {
    LIST_PUSH(target->arena, &target->notes, arena_strdup(target->arena, text));
}

int install_target_open_queue(const InstallTarget *target, Queue *queue, Error *err) {
    if (target->ppd)
        return queue_from_ppd(target->queue, target->ppd, queue, err);

    return queue_open(target->queue, queue, err);
}
