#include "client/settings/task.h"

#include "client/cups/queue/cups-helpers.h"

static GThreadPool *worker_queues[N_WORKER_QUEUES];
static ServiceProxy service;

Task *task_new(const TaskKind *kind) {
    Task *task = g_atomic_rc_box_alloc0(kind->size);
    task->kind = kind;
    return task;
}

Task *task_ref(Task *task) {
    return task ? g_atomic_rc_box_acquire(task) : NULL;
}

static void clear(gpointer data) {
    Task *task = data;
    if (task->kind->clear)
        task->kind->clear(task);
    arena_done(&task->arena);
}

void task_unref(Task *task) {
    if (task)
        g_atomic_rc_box_release_full(task, clear);
}

static gboolean report(gpointer data) {
    Task *task = data;
    if (!g_atomic_int_get(&task->dropped) && task->kind->done)
        task->kind->done(task);
    task_unref(task);
    return G_SOURCE_REMOVE;
}

static int run(Task *task) {
    if (task->kind->worker_queue == WORKER_QUEUE_SERVICE) {
        cups_never_prompt();
        if (!service.client && service_open(&service, ICCMATCH_SERVICE_SYSTEM, &task->error) < 0)
            return -ENOMEM;
        task->service = &service;
    }

    int r = task->kind->run(task, &task->error);
    if (r < 0)
        return r;

    return arena_check(&task->arena, &task->error);
}

static void work(gpointer data, gpointer unused) {
    (void)unused;
    Task *task = data;
    if (!g_atomic_int_get(&task->dropped))
        task->status = run(task);

    /* At this priority the report comes before the next frame, however busy a spinner keeps the main loop. */
    g_idle_add_full(G_PRIORITY_DEFAULT, report, task, NULL);
}

void task_start(Task *task) {
    GThreadPool **worker_queue = &worker_queues[task->kind->worker_queue];
    if (!*worker_queue)
        *worker_queue = g_thread_pool_new(work, NULL, 1, /* exclusive= */ TRUE, NULL);
    g_thread_pool_push(*worker_queue, task, NULL);
}

void task_drop(Task **slot) {
    if (*slot)
        g_atomic_int_set(&(*slot)->dropped, TRUE);
    task_unref(TAKE(*slot));
}

void task_replace(Task **slot, Task *task) {
    task_drop(slot);
    *slot = task_ref(task);
    task_start(task);
}

void tasks_finish(void) {
    for (WorkerQueue worker_queue = 0; worker_queue < N_WORKER_QUEUES; worker_queue++)
        if (worker_queues[worker_queue])
            g_thread_pool_free(TAKE(worker_queues[worker_queue]), /* immediate= */ FALSE, /* wait= */ TRUE);
    service_close(&service);
}
