/* Runs whatever may take time on another thread, and reports on the main one. */
#pragma once

#include <glib.h>

#include "client/common/service.h"

/* In each of these, tasks run one at a time and in order. */
typedef enum WorkerQueue {
    WORKER_QUEUE_SERVICE, /* asks iccmatchd and cupsd */
    WORKER_QUEUE_COLOUR,
    N_WORKER_QUEUES,
} WorkerQueue;

typedef struct Task Task;

typedef struct TaskKind {
    WorkerQueue worker_queue;
    size_t size; /* the size of the struct that begins with a Task */
    int (*run)(Task *task, Error *err);
    void (*done)(Task *task);  /* runs on the main thread; may be NULL */
    void (*clear)(Task *task); /* releases what is not in the arena; may be NULL */
} TaskKind;

struct Task {
    const TaskKind *kind;
    Arena arena;
    const ServiceProxy *service; /* the system's service, for a task in WORKER_QUEUE_SERVICE */
    int status;
    Error error;
    gint dropped;
};

Task *task_new(const TaskKind *kind);
Task *task_ref(Task *task);
void task_unref(Task *task);

/* Starts the task, and takes over the caller's reference. */
void task_start(Task *task);
/* Does the same, and puts the task into the slot in place of an earlier one, which is dropped. */
void task_replace(Task **slot, Task *task);
/* Empties the slot. Its task is not run if it still waits, and reports nothing. */
void task_drop(Task **slot);

/* Waits for all tasks that were started. */
void tasks_finish(void);
