/* Turning iccmatch on and off for a queue. */
#pragma once

#include "client/common/proxy.h"
#include "client/cups/queue/queue-write.h"

typedef enum Strictness {
    STRICT_AS_BEFORE,
    STRICT_NO,
    STRICT_YES,
} Strictness;

typedef struct EnableOptions {
    const ServiceProxy *service; /* for the menu; without an answer that stays as it is */
    bool force_raster;
    Strictness strict;
    bool dry_run;  /* only see whether it could be done */
    bool waits;    /* for the end of a job that is printing */
    Strings notes; /* gets what else changes for the queue */
} EnableOptions;

/* The queue needs only its exact name, and is loaded here; for a rehearsal it must be described. Each returns 1
 * if its PPD has changed, and fails as queue_write() does. What others change meanwhile is kept. */
int queue_enable(Queue *queue, EnableOptions *how, Error *err);
int queue_disable(Queue *queue, EnableOptions *how, Error *err);
/* Only sees whether a described queue could be enabled. The error gives the bare cause. */
int queue_check_enable(Queue *queue, const EnableOptions *how, Error *err);
/* Brings an enabled queue up to date with its driver, CUPS's filters and its papers. */
int queue_refresh(Queue *queue, EnableOptions *how, Error *err);
/* Refreshes every queue after a change in the system's service, as far as this user may. */
void queues_follow_change(const ServiceProxy *service);
/* Its PPD must have been read. */
bool queue_is_enabled(const Queue *queue);
