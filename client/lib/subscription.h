/* Follows the service's changes for iccmatch_client_watch(), and has the service started again when it ends. */
#pragma once

#include "client/lib/pending-calls.h"

typedef struct Subscription {
    PendingCalls *calls;
    bool active;

    bool has_matches;      /* whether the match rules were added to a socket */
    uint64_t close_count;  /* the connection's count at that time, which tells that socket from later ones */
    bool may_have_missed;  /* whether changes may have passed unheard */
    bool change_to_report; /* whether the host's callback is due */
    uint64_t retry_time;   /* the time to call the service again, or 0 */
    uint64_t retry_delay_usec; /* the last delay, or 0 since the service has answered */
} Subscription;

/* Does nothing if the subscription is active already. It must not move in memory. */
int subscription_start(Subscription *subscription, PendingCalls *calls, Error *err);
/* Notices a lost socket, and adds the match rules to a new one. This must come before calls are sent on it, or
 * a change could fall between an answer and the rules. */
void subscription_follow_connection(Subscription *subscription);
/* Calls the service again if the time for that has come. */
void subscription_retry_if_due(Subscription *subscription);
