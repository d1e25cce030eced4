/* Works out the PPD and the enable option that a queue is to get. Nothing here changes the queue. */
#pragma once

#include "client/cups/queue/enable-options.h"
#include "client/cups/queue/queue.h"

/* The strings are in the queue's arena. */
typedef struct QueueEdit {
    Buffer text;               /* the new PPD */
    const char *enable_option; /* the new value of the default option QUEUE_MARK, or NULL for none */
    const char *filter;        /* the path of our filter, or NULL if the new PPD does not name it */
    Strings notes;             /* sentences on what else changes for the queue; set even after a failure */
    const char *menu_note;     /* the one of those that is about the Paper menu, or NULL */
} QueueEdit;

void queue_edit_done(QueueEdit *edit);

/* Each of these fills in an empty edit for a queue that has been loaded. Whether cupsd could run the edit's
 * filter is left for the caller to check. */
int queue_edit_to_enable(Queue *queue, const EnableOptions *how, QueueEdit *edit, Error *err);
int queue_edit_to_disable(const Queue *queue, QueueEdit *edit, Error *err);
int queue_edit_to_refresh(Queue *queue, const EnableOptions *how, QueueEdit *edit, Error *err);

/* Sees whether a described queue could be enabled, without asking the service. Fails as enabling would, but
 * with the bare cause for a message. */
int queue_check_enable(Queue *queue, const EnableOptions *how, Error *err);
