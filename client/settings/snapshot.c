#include "client/settings/snapshot.h"

#include "base/text.h"
#include "client/cups/ppd/driver-options.h"

static void choose_queue(Snapshot *s) {
    s->chosen = s->queues.items;
    FOREACH (queue, &s->queues)
        if (queue->enabled > s->chosen->enabled || (s->chosen->obstacle && !queue->obstacle))
            s->chosen = queue;
    FOREACH (queue, &s->queues)
        if (streq(queue->name, s->wanted))
            s->chosen = queue;
}

static int report_on_queue(Snapshot *s, Error *err) {
    int r = queue_open(s->chosen->name, &s->queue, err);
    if (r < 0)
        return r;

    _cleanup_(dry_run_done) DryRun run = {0};
    r = dry_run_prepare(s->task.service, &s->task.arena, &s->queue,
                        &(DryRunRequest){.typed = "", .all_media = true}, &run, err);
    if (r < 0)
        return r;

    return queue_report_make(s->task.service, &s->task.arena, &s->queue, &run, &s->report, err);
}

static void survey_queue(Snapshot *s) {
    Arena *arena = &s->task.arena;
    Error err;
    if (report_on_queue(s, &err) < 0) {
        s->report = (QueueReport){0};
        s->fault = arena_strdup(arena, err.message);
    }
    s->media = driver_media(arena, s->queue.ppd);
}

int snapshot_take(Task *task, Error *err) {
    Snapshot *s = (Snapshot *)task;
    Strings names;
    s->outage = OUTAGE_SERVICE;
    int r = service_await_ready(task->service, &task->arena, &s->status, err);
    if (r < 0)
        return r;
    s->outage = OUTAGE_CUPS;
    if ((r = queue_names(&task->arena, &names, err)) < 0)
        return r;
    FOREACH (name, &names)
        LIST_PUSH(&task->arena, &s->queues, queue_state(&task->arena, *name));
    s->outage = s->queues.count > 0 ? OUTAGE_NONE : OUTAGE_NO_PRINTER;
    if (s->queues.count > 0) {
        choose_queue(s);
        survey_queue(s);
    }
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
