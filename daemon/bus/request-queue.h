/* Calls wait here for the index, for polkit and for their turn. Callers are served in rotation, each in its
 * own order, so that one caller's flood delays the others by one call at most. */
#pragma once

#include <sys/queue.h>

#include "base/wire.h"
#include "daemon/api/method-call.h"
#include "daemon/bus/clients.h"

typedef enum Need {
    NEED_NOTHING,
    NEED_READY,
    NEED_SETTLED,
    NEED_LEDGER, /* that, and no change being written */
    NEED_SCAN,
} Need;

typedef struct Method {
    const char *name, *results;
    Operation run;
    const char *action; /* of polkit, for methods that change something */
    Need need;
    bool needs_caller;
} Method;

typedef struct Requests Requests;

typedef struct Request {
    TAILQ_ENTRY(Request) link;
    struct Peer *peer;
    sd_bus_message *message;
    const Method *method; /* NULL for a property read that is only being delayed */
    Need need;
    uint64_t deadline;
    Ticket ticket;
    sd_bus_slot *authorizing;
    bool admitted, trusted, has_ticket, retried;
    uid_t caller;
    Arena arena; /* of the call, which outlasts its turn if it writes */
    Call call;
} Request;

typedef struct Peer {
    TAILQ_ENTRY(Peer) link;
    TAILQ_HEAD(, Request) requests;
    Requests *owner;
    size_t count;
    char name[];
} Peer;

struct Requests {
    TAILQ_HEAD(, Peer) peers;
    Catalog *catalog;
    sd_event_source *worker; /* switched on when there is something to serve */
    Clients clients;
    Request *writing;
    sd_bus_message *released; /* the delayed property read that is on its way back */
};

void requests_init(Requests *requests, Catalog *catalog);
void requests_done(Requests *requests);
int requests_add(Requests *requests, sd_bus_message *message, const Method *method, sd_bus_error *error);
/* Serves the next call that can be served. Returns whether there was one. */
bool requests_serve(Requests *requests);
/* Whether a call has waited for the last round, and would miss its turn if the next one started. */
bool requests_have_turn(Requests *requests);
/* When the first of the waiting calls gives up; 0 for never. */
uint64_t requests_deadline(const Requests *requests);
/* For a service that could not start. */
void requests_refuse_all(Requests *requests, const char *cause);
