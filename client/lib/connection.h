/* Finds or starts the service, and finds it again after a loss. This is a state machine that does not block;
 * a caller that wants to block calls connection_wait() and connection_process() in turn.
 *
 *     CLOSED -> OPEN -> ACTIVATING -> REACHED
 *
 * A private daemon goes straight to REACHED. A service that fails or stops leads back to OPEN, and the loss of
 * the socket to CLOSED. For ICCMATCH_SERVICE_ANY, the user's bus, the system's and a private daemon are tried
 * in that order, and the first that has a service is kept for good.
 *
 * Times are in microseconds of the monotonic clock, and 0 means never. */
#pragma once

#include "client/lib/activation.h"
#include "client/lib/iccmatch.h"
#include "client/lib/private-daemon.h"

typedef enum ConnectionState {
    CONNECTION_CLOSED,
    CONNECTION_OPEN,       /* There is a bus, but the service is not known to be on it. */
    CONNECTION_ACTIVATING, /* The service's first answer is awaited. */
    CONNECTION_REACHED,    /* The service has answered, or is a private daemon. */
} ConnectionState;

typedef struct Connection {
    IccmatchService service;   /* ICCMATCH_SERVICE_ANY until one is chosen */
    IccmatchService candidate; /* the service that the socket leads to */
    uint64_t timeout_usec;     /* the limit for an activation, and for a query */
    PrivateDaemon daemon;

    ConnectionState state;
    sd_bus *bus;           /* NULL while closed */
    int socket;            /* a duplicate of sd-bus's descriptor, which stays when sd-bus closes its own */
    Activation activation; /* in use while activating */
    uint64_t close_count;  /* the number of sockets that have been closed so far */

    pid_t owner;     /* the process that the descriptors and the daemon belong to */
    bool was_opened; /* whether that process has ever had a socket */
    int epoll_fd;    /* the host's one descriptor for all sockets; -1 until it is asked for */
} Connection;

void connection_init(Connection *connection, IccmatchService service);
/* Blocks while a private daemon exits. */
void connection_done(Connection *connection);

/* Opens a socket unless there is one. For ICCMATCH_SERVICE_ANY, this also begins the choice of a service. */
int connection_open(Connection *connection, Error *err);
/* Opens a socket, and begins to activate the service unless it is known to be there. */
int connection_activate(Connection *connection, Error *err);
/* Handles what has arrived and what is due. Fails if the service could not be found or the socket is lost. */
int connection_process(Connection *connection, Error *err);

/* Returns whether a call can be sent now without blocking. */
bool connection_is_ready(const Connection *connection);
/* Returns whether the other end has gone, which connection_process() has yet to handle. */
bool connection_has_hung_up(const Connection *connection);
/* Returns the service's bus name, or NULL for a private daemon, which has none. */
const char *connection_destination(const Connection *connection);
/* Describes the failure of a call, as service_error_describe() does. If the service has stopped, the next call
 * will activate it again. */
int connection_handle_call_error(Connection *connection, int code, const sd_bus_error *bus_error, Error *err);

/* In a forked child, closes the connection and leaves the daemon to the parent. Returns whether it did so. */
bool connection_reset_after_fork(Connection *connection);

/* Returns the time by which connection_process() must be called, even if nothing arrives. */
uint64_t connection_next_time(const Connection *connection);
/* Returns a descriptor, the same each time, that is readable when connection_process() has work. */
int connection_poll_fd(Connection *connection, Error *err);
/* Blocks until connection_process() has work, the time is over, or a signal's handler has run. */
int connection_wait(const Connection *connection, int timeout_ms, Error *err);
