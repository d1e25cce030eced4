/* Calls wait here for the index, for polkit and for their turn. Callers are served in rotation, each in its
 * own order, so that one caller's flood delays the others by one call at most. */
#pragma once

#include <sys/queue.h>

#include "base/wire.h"
#include "daemon/api/method-call.h"
#include "daemon/bus/clients.h"

typedef enum WaitCondition {
    WAIT_FOR_NOTHING,
    WAIT_UNTIL_READY,
    WAIT_UNTIL_FULLY_INDEXED,
    WAIT_FOR_ASSIGNMENTS_DB, /* that, and no change being written */
    WAIT_FOR_RESCAN,
} WaitCondition;

typedef struct BusMethod {
    const char *name, *results;
    MethodHandler run;
    const char *action; /* of polkit, for methods that change something */
    WaitCondition wait;
    bool needs_caller;
} BusMethod;

typedef struct RequestQueue RequestQueue;

typedef struct BusRequest {
    TAILQ_ENTRY(BusRequest) link;
    struct BusPeer *peer;
    sd_bus_message *message;
    const BusMethod *method; /* NULL for a property read that is only being delayed */
    WaitCondition wait;
    uint64_t deadline;
    SequenceNumber awaited_pass;
    sd_bus_slot *authorizing;
    bool caller_checked, trusted, has_awaited_pass, retried;
    uid_t caller;
    Arena arena; /* of the call, which outlasts its turn if it writes */
    MethodCall call;
} BusRequest;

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
    sd_bus_message *requeued_read; /* the delayed property read that is on its way back */
};

void request_queue_init(RequestQueue *requests, Catalog *catalog);
void request_queue_done(RequestQueue *requests);
int request_queue_add(RequestQueue *requests, sd_bus_message *message, const BusMethod *method,
                      sd_bus_error *error);
/* Serves the next call that can be served. Returns whether there was one. */
bool request_queue_serve(RequestQueue *requests);
/* Whether a call has waited for the last pass, and would miss its turn if the next one started. */
bool request_queue_has_runnable(RequestQueue *requests);
/* When the first of the waiting calls gives up; 0 for never. */
uint64_t request_queue_deadline(const RequestQueue *requests);
/* For a service that could not start. */
void request_queue_refuse_all(RequestQueue *requests, const char *cause);
