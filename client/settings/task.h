/* Whatever may take time runs on another thread, and reports on the main one. */
#pragma once

#include <glib.h>

#include "client/common/service.h"

/* In each lane, tasks run one at a time and in order. */
typedef enum WorkerQueue {
    WORKER_QUEUE_SERVICE, /* asks iccmatchd and cupsd */
    WORKER_QUEUE_COLOUR,
    N_WORKER_QUEUES,
} WorkerQueue;

typedef struct Task Task;

typedef struct TaskKind {
    WorkerQueue worker_queue;
    size_t size; /* of the struct that begins with a Task */
    int (*run)(Task *task, Error *err);
    void (*done)(Task *task);  /* on the main thread; may be NULL */
    void (*clear)(Task *task); /* releases what is not in the arena; may be NULL */
} TaskKind;

struct Task {
    const TaskKind *kind;
    Arena arena;
    const ServiceProxy *service; /* the system's service, while it runs in that lane */
    int status;
    Error error;
    gint dropped;
};

Task *task_new(const TaskKind *kind);
/* Takes the task over. */
void task_start(Task *task);
/* The same, in place of the one in the slot: that is not run if it still waits, and reports nothing. */
void task_replace(Task **slot, Task *task);
void task_drop(Task **slot);
Task *task_ref(Task *task);
void task_unref(Task *task);
/* Waits for all that were started. */
void tasks_finish(void);
