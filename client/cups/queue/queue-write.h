/* The one place where a queue is written.
 *
 * CUPS has no lock and no conditional change. It restarts the running job when it is given a PPD, and makes a
 * new queue of a name that it does not know. So all of a request but its last byte is sent, the queue is read
 * once more, and the request is finished only if the queue is idle and as it was. */
#pragma once

#include "client/cups/queue/queue.h"

#define ADMIN_RESOURCE "/admin/"
/* These are the state reasons by which cupsd says that it cannot run one of a PPD's filters. */
#define FILTER_WARNINGS "cups-missing-filter-warning cups-insecure-filter-warning"

/* What iccmatch changes of a queue. */
typedef struct QueueConfig {
    Span text;                 /* the PPD */
    const char *enable_option; /* the value of the default option QUEUE_MARK, or NULL for none */
} QueueConfig;

typedef enum WriteOutcome {
    WRITE_DONE,
    WRITE_FAILED,         /* Trying again would not help. */
    WRITE_QUEUE_PRINTING, /* The queue is printing, and has not been touched. */
    WRITE_QUEUE_CHANGED,  /* Another program has changed the queue since it was loaded. */
    WRITE_UNCONFIRMED,    /* cupsd ended with the request in hand, so the write may have happened. */
} WriteOutcome;

typedef struct WriteResult {
    WriteOutcome outcome;
    int error; /* 0 for WRITE_DONE; otherwise the negative errno to give up with */
} WriteResult;

/* Returns WRITE_FAILED for a negative errno, and otherwise WRITE_DONE. */
static inline WriteResult write_result_from_errno(int r) {
    if (r < 0)
        return (WriteResult){WRITE_FAILED, r};

    return (WriteResult){WRITE_DONE, 0};
}

bool queue_has_text(const Queue *queue, Span text);
bool queue_has_config(const Queue *queue, QueueConfig config);

/* Writes a queue that has been loaded. The struct is not brought up to date. */
WriteResult queue_try_write(const Queue *queue, QueueConfig config, Error *err);
/* Does queue_try_write() for a caller that will not try again. After any of these failures the queue is
 * untouched:
 *   -EBUSY      it is printing
 *   -ESTALE     somebody has changed it since it was loaded
 *   -ENOENT     it has been deleted
 *   -EPERM      this user may not change it
 *   -EHOSTDOWN  cupsd cannot be reached
 * -ECONNRESET says that cupsd ended with the request in hand, so the write may have happened. */
int queue_write(const Queue *queue, QueueConfig config, Error *err);
/* Puts back what cupsd resets when it is given a PPD. The queue must have been loaded after that. */
void queue_restore_status(const Queue *queue, const QueueStatus *before);
/* Fails with -EBUSY if the queue was printing when it was loaded. */
int queue_check_idle(const Queue *queue, Error *err);

void queue_delete(const char *name);
/* Reports libcups's last error as a refusal to change the subject. Returns -EPERM if the user lacks the right,
 * and otherwise -EIO. */
int error_refused(const char *subject, Error *err);
