/* Turns iccmatch on and off for a queue, and keeps an enabled queue up to date. */
#pragma once

#include "client/cups/queue/queue-edit.h"
#include "client/cups/queue/queue-write.h"

/* For queue_enable(), queue_disable() and queue_refresh(), the queue needs only its exact name, and is loaded
 * by them; for a dry run it must have been described. What other programs change meanwhile is kept.
 *
 * Each returns 1 if the queue's PPD has changed, and otherwise 0. Callers can tell these failures apart:
 *   -EBUSY       The queue is printing, and `waits` is not set. Nothing has been changed.
 *   -ESTALE      Another program has changed the queue during every try.
 *   -ECONNRESET  cupsd ended in the middle, so the change may or may not have been made.
 *   -EHOSTDOWN   cupsd cannot be reached.
 *   -EPERM       This user may not change the queue.
 *   -ENOENT      The queue has been deleted. For queue_refresh() that is no failure.
 *   -ENOTSUP     The queue cannot print through iccmatch. */
int queue_enable(Queue *queue, EnableOptions *how, Error *err);
int queue_disable(Queue *queue, EnableOptions *how, Error *err);
/* Brings an enabled queue up to date with its driver, CUPS's filters and its papers. */
int queue_refresh(Queue *queue, EnableOptions *how, Error *err);

/* Refreshes the queues that a change in the system's service has touched, as far as this user may. NULL stands
 * for all of them. */
void queues_follow_change(const ServiceProxy *service, const Strings *touched);
