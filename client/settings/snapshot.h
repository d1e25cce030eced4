/* All that the window shows of the system at one moment. */
#pragma once

#include "client/cups/queue/queue-report.h"
#include "client/cups/queue/queue-state.h"
#include "client/settings/task.h"

typedef enum Outage {
    OUTAGE_NONE,
    OUTAGE_SERVICE,
    OUTAGE_CUPS,
    OUTAGE_NO_PRINTER,
} Outage;

typedef struct Snapshot {
    Task task;
    const char *wanted; /* a queue's name, or NULL for any */

    Outage outage; /* the task's error tells more */
    ServiceStatus status;
    LIST(QueueState) queues;
    const QueueState *chosen; /* NULL during an outage */

    /* These describe the chosen queue. */
    Queue queue;
    QueueReport report;
    Pairs media;       /* the driver's codes and labels */
    const char *fault; /* why the report is empty, or NULL */
} Snapshot;

int snapshot_take(Task *task, Error *err);
void snapshot_clear(Task *task);

/* Returns the report on one of the chosen queue's papers, or NULL. */
const PaperReport *snapshot_paper(const Snapshot *snapshot, const char *keyword);
