/* Calls wait here for the index, for polkit and for their turn. Callers are served in rotation, each in its
 * own order, so that one caller's flood delays the others by one call at most. */
#pragma once

#include <sys/queue.h>

#include "daemon/bus/clients.h"
#include "daemon/bus/method-run.h"

typedef struct RequestQueue RequestQueue;

typedef struct BusRequest {
    TAILQ_ENTRY(BusRequest) link;
    struct BusPeer *peer;
    sd_bus_message *message;
    const BusMethod *method; /* NULL for a property read that is only being delayed */

    /* These say who is calling. */
    bool caller_checked;
    uid_t caller;
    bool trusted;
    sd_bus_slot *polkit_question; /* set until polkit has answered */

    /* These say what the request waits for. */
    WaitCondition wait;
    bool has_awaited_pass;
    SequenceNumber awaited_pass;
    bool has_awaited_change;
    uint64_t deadline; /* when it fails as busy; 0 for never */

    /* A call that writes outlasts its turn, so it is kept here. */
    Arena arena;
    MethodCall call;
} BusRequest;

/* A caller with at least one request. */
typedef struct BusPeer {
    TAILQ_ENTRY(BusPeer) link;
    TAILQ_HEAD(, BusRequest) requests;
    RequestQueue *owner;
    size_t count;
    char name[];
} BusPeer;

struct RequestQueue {
    TAILQ_HEAD(, BusPeer) peers;
    Catalog *catalog;
    sd_event_source *worker; /* switched on when there is something to serve */
    Clients clients;
    BusRequest *awaiting_write;    /* the call to answer when the write has ended */
    sd_bus_message *requeued_read; /* the delayed property read that is on its way back to sd-bus */
};

void request_queue_init(RequestQueue *requests, Catalog *catalog);
void request_queue_done(RequestQueue *requests);

/* Takes over a call, or a property read if the method is NULL. Returns what a handler of sd-bus returns. */
int request_queue_add(RequestQueue *requests, sd_bus_message *message, const BusMethod *method,
                      sd_bus_error *error);

/* Serves the next call that can be served. Returns whether there was one. */
bool request_queue_serve(RequestQueue *requests);

static inline bool request_queue_is_empty(const RequestQueue *requests) {
    return TAILQ_EMPTY(&requests->peers);
}

/* Returns whether a call has waited for the last pass, and would miss its turn if the next one started. */
bool request_queue_has_runnable(RequestQueue *requests);

/* Returns when the first of the waiting calls gives up, or 0 for never. */
uint64_t request_queue_deadline(const RequestQueue *requests);

/* Fails every waiting call. This is for a service that could not start. */
void request_queue_refuse_all(RequestQueue *requests, const char *cause);
