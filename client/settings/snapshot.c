#include "client/settings/snapshot.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"

/* Returns the wanted queue. Failing that, one that is enabled comes before one that could be. */
static const QueueState *choose_queue(const Snapshot *snapshot) {
    FOREACH (queue, &snapshot->queues)
        if (streq(queue->name, snapshot->wanted))
            return queue;

    const QueueState *best = &snapshot->queues.items[0];
    FOREACH (queue, &snapshot->queues)
        if ((queue->enabled && !best->enabled) || (best->obstacle && !queue->obstacle))
            best = queue;
    return best;
}

static int make_report(Snapshot *snapshot, Error *err) {
    Task *task = &snapshot->task;
    int r = queue_open(snapshot->chosen->name, &snapshot->queue, err);
    if (r < 0)
        return r;

    _cleanup_(dry_run_done) DryRun run = {0};
    DryRunRequest request = {.typed = "", .all_media = true};
    r = dry_run_prepare(task->service, &task->arena, &snapshot->queue, &request, &run, err);
    if (r < 0)
        return r;

    return queue_report_make(task->service, &task->arena, &snapshot->queue, &run, &snapshot->report, err);
}

/* A failure here does not fail the snapshot, since the queue can still be shown and switched. */
static void describe_chosen_queue(Snapshot *snapshot) {
    Arena *arena = &snapshot->task.arena;
    Error err;
    if (make_report(snapshot, &err) < 0) {
        snapshot->report = (QueueReport){0};
        snapshot->fault = arena_strdup(arena, err.message);
    }

    snapshot->media = driver_media(arena, snapshot->queue.ppd);
}

int snapshot_take(Task *task, Error *err) {
    Snapshot *snapshot = (Snapshot *)task;
    int r = service_await_ready(task->service, &task->arena, &snapshot->status, err);
    if (r < 0) {
        snapshot->outage = OUTAGE_SERVICE;
        return r;
    }

    Strings names;
    r = queue_names(&task->arena, &names, err);
    if (r < 0) {
        snapshot->outage = OUTAGE_CUPS;
        return r;
    }

    FOREACH (name, &names)
        LIST_PUSH(&task->arena, &snapshot->queues, queue_state(&task->arena, *name));
    if (snapshot->queues.count == 0) {
        snapshot->outage = OUTAGE_NO_PRINTER;
        return 0;
    }

    snapshot->chosen = choose_queue(snapshot);
    describe_chosen_queue(snapshot);
    return 0;
}

void snapshot_clear(Task *task) {
    queue_done(&((Snapshot *)task)->queue);
}

const PaperReport *snapshot_paper(const Snapshot *snapshot, const char *keyword) {
    FOREACH (report, &snapshot->report.paper_reports)
        if (streq(report->paper->keyword, keyword))
            return report;
    return NULL;
}
