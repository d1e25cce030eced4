/* The one place where a queue is written.
 *
 * CUPS has no lock and no conditional change. It restarts the running job when it is given a PPD, and makes a
 * new queue of a name that it does not know. So all of a request but its last byte is sent, the queue is read
 * once more, and the request is finished only if that is idle and as it was. */
#pragma once

#include "client/cups/queue/queue.h"

#define ADMIN_RESOURCE "/admin/"
/* The state reasons by which cupsd says that it cannot run one of a PPD's filters. */
#define FILTER_WARNINGS "cups-missing-filter-warning cups-insecure-filter-warning"

/* What iccmatch changes of a queue. */
typedef struct QueueConfig {
    Span text;
    const char *mark; /* NULL for none */
} QueueConfig;

QueueConfig queue_config(const Queue *queue);
bool queue_has_config(const Queue *queue, QueueConfig setup);

/* The queue must have been loaded, and is not brought up to date. After any of these failures it is untouched:
 *   -EBUSY      it is printing
 *   -ESTALE     somebody has changed it since it was loaded
 *   -ENOENT     it has been deleted
 *   -EPERM      this user may not change it
 *   -EHOSTDOWN  cupsd cannot be reached
 * -ECONNRESET says that cupsd ended with the request in hand, so that it may have happened. */
int queue_write(const Queue *queue, QueueConfig setup, Error *err);
/* Puts back what cupsd resets when it is given a PPD. The queue must have been loaded after that. */
void queue_restore_status(const Queue *queue, const QueueStatus *before);
/* Fails with -EBUSY, as writing would. */
int queue_check_idle(const Queue *queue, Error *err);

void queue_delete(const char *name);
/* Words libcups's last error. It is -EPERM if the user lacks the right, and otherwise -EIO. */
int error_refused(const char *subject, Error *err);
