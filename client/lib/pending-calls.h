/* Keeps a client's calls from their start until their results are collected.
 *
 * A call waits while the service is being found, is then sent, and finishes with a reply or an error. Nothing
 * here runs a callback, so that the bus can be processed during a blocking call. */
#pragma once

#include <sys/queue.h>

#include "client/lib/connection.h"
#include "client/lib/request.h"

typedef struct PendingCall PendingCall;
typedef TAILQ_HEAD(PendingCallList, PendingCall) PendingCallList;

typedef struct PendingCalls {
    Connection *connection;
    PendingCallList waiting;  /* in the order of their start */
    PendingCallList sent;     /* in the order of their start */
    PendingCallList finished; /* in the order of their results */
    IccmatchCallId last_id;
} PendingCalls;

struct PendingCall {
    TAILQ_ENTRY(PendingCall) link;
    PendingCallList *list; /* the list that holds the call */
    PendingCalls *calls;
    IccmatchCallId id;
    IccmatchCallback callback; /* NULL for a blocking call */
    void *userdata;

    /* These are used while the call waits. */
    OutgoingCall outgoing;
    Arena arena; /* a non-blocking call's copy of its arguments */

    /* These are used once it is sent. */
    sd_bus_slot *slot;
    uint64_t deadline;

    /* These are set when it has finished. */
    int status;
    sd_bus_message *reply; /* NULL if the status is negative */
    Error error;
};

void pending_calls_init(PendingCalls *calls, Connection *connection);
/* Drops all calls. */
void pending_calls_done(PendingCalls *calls);

/* Sends a call, or lets it wait and begins to find the service. The arguments stay borrowed until it is sent.
 */
int pending_calls_start(PendingCalls *calls, const OutgoingCall *outgoing, PendingCall **ret, Error *err);
/* Starts a call that has a callback and borrows nothing. ret_id may be NULL. */
int pending_calls_start_async(PendingCalls *calls, const IccmatchRequest *request, IccmatchCallback callback,
                              void *userdata, IccmatchCallId *ret_id, Error *err);

/* Sends the waiting calls if the connection is ready, and fails the sent ones whose time is over. */
void pending_calls_advance(PendingCalls *calls);
/* Fails the waiting calls, and also the sent ones if the connection is closed. */
void pending_calls_fail(PendingCalls *calls, int code, const Error *cause);
/* Returns the earliest deadline of a sent call, or 0 if there is none. */
uint64_t pending_calls_next_deadline(const PendingCalls *calls);

/* Returns NULL if no pending call has that ID. */
PendingCall *pending_calls_find(const PendingCalls *calls, IccmatchCallId id);
/* Returns the call that finished first, or NULL. */
PendingCall *pending_calls_first_finished(const PendingCalls *calls);

bool pending_call_has_finished(const PendingCall *call);
/* Removes the call, in any state. A reply that comes later is discarded. Accepts NULL. */
void pending_call_free(PendingCall *call);

static inline void pending_call_freep(PendingCall **call) {
    pending_call_free(*call);
}
