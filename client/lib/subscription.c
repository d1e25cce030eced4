/* The client in its host's event loop, and watching for changes. */
#include <limits.h>
#include <poll.h>
#include <sys/epoll.h>

#include "base/clock.h"
#include "client/lib/internal.h"

static void announce(IccmatchClient *client) {
    client->watching.missed = false;
    if (client->watching.callback)
        client->watching.callback(client, client->watching.userdata);
}

static void on_introduced(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    (void)userdata;
    iccmatch_reply_free(reply);
    if (status < 0) {
        client_plan_revival(client);
        return;
    }
    client->watching.revive_usec = 0;
    if (client->watching.missed)
        announce(client);
}

/* This starts the service if need be, and it stays while a client that has called it is connected. */
static int introduce(IccmatchClient *client) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_STATUS);
    return iccmatch_call_async(client, request, on_introduced, NULL);
}

static int on_changed(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    (void)message, (void)unused;
    announce(userdata);
    return 0;
}

static int on_new_owner(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    IccmatchClient *client = userdata;
    const char *name, *before, *owner;
    (void)unused;
    if (sd_bus_message_read(message, "sss", &name, &before, &owner) <= 0)
        return 0;
    /* Only a service that has answered is news: one that keeps failing would have its clients ask in circles.
     */
    client->watching.missed = true;
    if (!*owner || client->watching.revive_usec > 0 || introduce(client) < 0)
        client_plan_revival(client);
    return 0;
}

static int subscribe(IccmatchClient *client) {
    Connection *c = &client->connection;
    int r = iccmatch_client_connect(client);
    if (r < 0 || c->subscribed)
        return r;
    r = sd_bus_match_signal_async(c->bus, NULL, client_destination(client), BUS_PATH, BUS_INTERFACE, "Changed",
                                  on_changed, NULL, client);
    if (r >= 0 && client_destination(client))
        r = sd_bus_add_match_async(
            c->bus, NULL,
            "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" BUS_NAME "'",
            on_new_owner, NULL, client);
    c->subscribed = r >= 0;
    return r < 0 ? client_fail(client, r, NULL) : 0;
}

_public_ int iccmatch_client_watch(IccmatchClient *client, IccmatchChanged callback, void *userdata) {
    client->watching.callback = callback;
    client->watching.userdata = userdata;
    if (client->watching.wanted)
        return 0;
    int r = subscribe(client);
    client->watching.wanted = r >= 0;
    return r < 0 ? r : introduce(client);
}

/* Only the first connection of a process is worth an error; later ones are made when they are needed. */
static int begin(IccmatchClient *client) {
    return client->connection.owner == getpid() ? 0 : iccmatch_client_connect(client);
}

_public_ int iccmatch_client_poll_state(IccmatchClient *client, int *ret_fd, short *ret_events,
                                        int *ret_timeout_ms) {
    const Connection *c = &client->connection;
    int r = begin(client);
    if (r < 0)
        return r;
    uint64_t deadline = UINT64_MAX, now = now_usec();
    int events = c->bus ? sd_bus_get_events(c->bus) : 0;
    const Pending *oldest = TAILQ_FIRST(&client->pending);
    if (c->bus && events >= 0) {
        uint32_t wanted = (events & POLLIN ? EPOLLIN : 0U) | (events & POLLOUT ? EPOLLOUT : 0U);
        epoll_ctl(c->poll_fd, EPOLL_CTL_MOD, c->socket, &(struct epoll_event){.events = wanted});
        sd_bus_get_timeout(c->bus, &deadline);
    }
    deadline = events < 0 || (oldest && !oldest->slot)
                   ? 0
                   : MIN(deadline, earlier_time(client->watching.revive_at, UINT64_MAX));
    *ret_fd = c->poll_fd;
    *ret_events = POLLIN;
    *ret_timeout_ms = deadline == UINT64_MAX ? -1
                      : deadline <= now      ? 0
                                             : (int)MIN((deadline - now) / USEC_PER_MSEC + 1, INT_MAX);
    return 0;
}

_public_ int iccmatch_client_process(IccmatchClient *client) {
    Watching *watching = &client->watching;
    int r = begin(client);
    if (r < 0)
        return r;
    if (watching->revive_at != 0 && watching->revive_at <= now_usec()) {
        watching->revive_at = 0;
        if (subscribe(client) < 0 || introduce(client) < 0)
            client_plan_revival(client);
    }
    for (r = 1; r > 0 && client->connection.bus;) {
        /* A callback may make a new connection. */
        _cleanup_(sd_bus_unrefp) sd_bus *bus = sd_bus_ref(client->connection.bus);
        r = sd_bus_process(bus, NULL);
        if (r == -EBUSY)
            return error_set(&client->error, r, "a callback must not process its own client");
        if (r < 0 && bus == client->connection.bus)
            client_disconnect(client);
    }
    client_report_lost_calls(client);
    return 0;
}
