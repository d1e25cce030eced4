/* Sending requests, with and without waiting. */
#include <fcntl.h>
#include <limits.h>

#include "base/clock.h"
#include "base/text.h"
#include "client/lib/internal.h"

typedef struct Pending {
    IccmatchClient *client;
    IccmatchCallback callback;
    void *userdata;
} Pending;

static int decode(IccmatchClient *client, sd_bus_message *message, IccmatchReply **ret) {
    static const char *const answer_keys[] = {"verdict", "matches", "rejected"};
    _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = calloc(1, sizeof *reply);
    const Value *results;
    int r = reply ? wire_read(message, &reply->arena, &results) : -ENOMEM;
    if (r < 0)
        return client_fail(client, r, NULL);
    reply->value = value_at(results, 0);
    if (value_count(results) == ELEMENTSOF(answer_keys)) {
        Value *answer = value_object(&reply->arena);
        for (size_t i = 0; i < ELEMENTSOF(answer_keys); i++)
            value_set(answer, answer_keys[i], value_at(results, i));
        reply->value = answer;
    }
    if (reply->arena.failed)
        return error_memory(&client->error);
    *ret = TAKE(reply);
    return 0;
}

_public_ int iccmatch_call(IccmatchClient *client, const IccmatchRequest *request, IccmatchReply **ret) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL, *answer = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    uint64_t timeout;
    int r = request_encode(client, request, &message, &timeout);
    if (r < 0)
        return r;
    r = sd_bus_call(client->bus, message, timeout, &error, &answer);
    if (r < 0)
        return client_fail(client, r, &error);
    return ret ? decode(client, answer, ret) : 0;
}

_public_ int iccmatch_open(IccmatchClient *client, const char *profile) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *answer = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    _cleanup_(arena_done) Arena arena = {0};
    int fd, r = iccmatch_client_connect(client);
    if (r < 0)
        return r;
    sd_bus_set_method_call_timeout(client->bus, client->timeout_usec);
    r = sd_bus_call_method(client->bus, client_destination(client), BUS_PATH, BUS_INTERFACE, "Open", &error,
                           &answer, "s", text_escape_invalid(&arena, profile));
    if (r >= 0)
        r = sd_bus_message_read(answer, "h", &fd);
    if (r < 0)
        return client_fail(client, r, &error);
    fd = fcntl(fd, F_DUPFD_CLOEXEC, 3);
    return fd < 0 ? client_fail(client, negative_errno(), NULL) : fd;
}

static int on_reply(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    const Pending *pending = userdata;
    const sd_bus_error *error = sd_bus_message_get_error(message);
    IccmatchReply *reply = NULL;
    (void)unused;
    int status = error ? client_fail(pending->client, -EIO, error) : decode(pending->client, message, &reply);
    pending->callback(pending->client, status, reply, pending->userdata);
    return 0;
}

_public_ int iccmatch_call_async(IccmatchClient *client, const IccmatchRequest *request,
                                 IccmatchCallback callback, void *userdata) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    _cleanup_(sd_bus_slot_unrefp) sd_bus_slot *slot = NULL;
    uint64_t timeout;
    int r = request_encode(client, request, &message, &timeout);
    if (r < 0)
        return r;
    Pending *pending = malloc(sizeof *pending);
    if (!pending)
        return error_memory(&client->error);
    *pending = (Pending){client, callback, userdata};
    r = sd_bus_call_async(client->bus, &slot, message, on_reply, pending, timeout);
    if (r < 0) {
        free(pending);
        return client_fail(client, r, NULL);
    }
    sd_bus_slot_set_destroy_callback(slot, free);
    sd_bus_slot_set_floating(slot, true);
    return 0;
}

static void discard_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    (void)client, (void)status, (void)userdata;
    iccmatch_reply_free(reply);
}

/* The service stays while a client that has called it is connected. */
static int introduce(IccmatchClient *client) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_STATUS);
    return iccmatch_call_async(client, request, discard_reply, NULL);
}

static int on_signal(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    IccmatchClient *client = userdata;
    const char *name, *before, *owner;
    (void)unused;
    if (sd_bus_message_read(message, "sss", &name, &before, &owner) > 0) {
        if (!*owner)
            return 0;
        introduce(client);
    }
    if (client->on_changed)
        client->on_changed(client, client->userdata);
    return 0;
}

_public_ int iccmatch_client_watch(IccmatchClient *client, IccmatchChanged callback, void *userdata) {
    int r = iccmatch_client_connect(client);
    bool subscribed = client->subscribed;
    client->on_changed = callback;
    client->userdata = userdata;
    if (r < 0 || subscribed)
        return r;
    r = sd_bus_match_signal_async(client->bus, NULL, client_destination(client), BUS_PATH, BUS_INTERFACE,
                                  "Changed", on_signal, NULL, client);
    if (r >= 0 && client_destination(client))
        r = sd_bus_add_match_async(
            client->bus, NULL,
            "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" BUS_NAME "'",
            on_signal, NULL, client);
    client->subscribed = r >= 0;
    return r < 0 ? client_fail(client, r, NULL) : introduce(client);
}

_public_ int iccmatch_client_poll_state(IccmatchClient *client, int *ret_fd, short *ret_events,
                                        int *ret_timeout_ms) {
    uint64_t deadline = UINT64_MAX, now = now_usec();
    int r = iccmatch_client_connect(client);
    if (r < 0)
        return r;
    int fd = sd_bus_get_fd(client->bus), events = sd_bus_get_events(client->bus);
    if (fd < 0 || events < 0)
        return client_fail(client, MIN(fd, events), NULL);
    sd_bus_get_timeout(client->bus, &deadline);
    *ret_fd = fd;
    *ret_events = (short)events;
    *ret_timeout_ms = deadline == UINT64_MAX ? -1
                      : deadline <= now      ? 0
                                             : (int)MIN((deadline - now) / USEC_PER_MSEC + 1, INT_MAX);
    return 0;
}

_public_ int iccmatch_client_process(IccmatchClient *client) {
    int r = iccmatch_client_connect(client);
    if (r < 0)
        return r;
    do
        r = sd_bus_process(client->bus, NULL);
    while (r > 0);
    return r < 0 ? client_fail(client, r, NULL) : 0;
}
