/* Sending requests, with and without waiting. */
#include <fcntl.h>

#include "base/text.h"
#include "client/lib/internal.h"
#include "client/lib/signals.h"

static int decode(IccmatchClient *client, sd_bus_message *message, IccmatchReply **ret) {
    static const char *const answer_keys[] = {"verdict", "matches", "rejected"};
    _cleanup_(iccmatch_reply_freep) IccmatchReply *reply = calloc(1, sizeof *reply);
    const Value *results, *text = NULL;
    int r = reply ? wire_read(message, &reply->arena, &results) : -ENOMEM;
    if (r < 0)
        return client_fail(client, r, NULL);
    size_t count = value_count(results);
    if (text_has_suffix(sd_bus_message_get_signature(message, /* complete= */ true), "h") &&
        (r = wire_read_text(value_at(results, count - 1), SIZE_MAX - 1, &reply->arena, &text, &client->error)) <
            0)
        return r;
    reply->value = text && count == 1 ? text : value_at(results, 0);
    if (count == ELEMENTSOF(answer_keys)) {
        Value *answer = value_object(&reply->arena);
        for (size_t i = 0; i < ELEMENTSOF(answer_keys); i++)
            value_set(answer, answer_keys[i], value_at(results, i));
        reply->value = answer;
    } else if (count == 2 && !isempty(value_as_string(text))) {
        Value *report = value_object(&reply->arena);
        VALUE_FOREACH (member, reply->value)
            value_set(report, member->key, member->value);
        value_set(report, "whole_report", text);
        reply->value = report;
    }
    if (reply->arena.failed)
        return error_memory(&client->error);
    *ret = TAKE(reply);
    return 0;
}

static int call_once(IccmatchClient *client, const IccmatchRequest *request, IccmatchReply **ret) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL, *answer = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    uint64_t timeout;
    int r = client_reach(client);
    if (r >= 0)
        r = request_encode(client, request, &message, &timeout);
    if (r < 0)
        return r;
    r = sd_bus_call(client->connection.bus, message, timeout, &error, &answer);
    if (r < 0)
        return client_fail(client, r, &error);
    return ret ? decode(client, answer, ret) : 0;
}

_public_ int iccmatch_call(IccmatchClient *client, const IccmatchRequest *request, IccmatchReply **ret) {
    HOLD_SIGNALS();
    int r = call_once(client, request, ret);
    return r == -ECONNRESET && !request_changes_something(request) ? call_once(client, request, ret) : r;
}

static int open_once(IccmatchClient *client, const char *profile) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *answer = NULL;
    _cleanup_(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    _cleanup_(arena_done) Arena arena = {0};
    int fd, r = client_reach(client);
    if (r < 0)
        return r;
    sd_bus_set_method_call_timeout(client->connection.bus, client->timeout_usec);
    r = sd_bus_call_method(client->connection.bus, client_destination(client), BUS_PATH, BUS_INTERFACE, "Open",
                           &error, &answer, "s", text_escape_invalid(&arena, profile));
    if (r >= 0)
        r = sd_bus_message_read(answer, "h", &fd);
    if (r < 0)
        return client_fail(client, r, &error);
    fd = fcntl(fd, F_DUPFD_CLOEXEC, 3);
    return fd < 0 ? client_fail(client, negative_errno(), NULL) : fd;
}

_public_ int iccmatch_open(IccmatchClient *client, const char *profile) {
    HOLD_SIGNALS();
    int fd = open_once(client, profile);
    return fd == -ECONNRESET ? open_once(client, profile) : fd;
}

static void finish(Pending *owned, int status, IccmatchReply *reply) {
    Pending pending = *owned;
    TAILQ_REMOVE(&pending.client->pending, owned, link);
    free(owned);
    sd_bus_slot_unref(pending.slot);
    pending.callback(pending.client, status, reply, pending.userdata);
}

static int on_reply(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    Pending *pending = userdata;
    const sd_bus_error *error = sd_bus_message_get_error(message);
    IccmatchReply *reply = NULL;
    (void)unused;
    int status = error ? client_fail(pending->client, -EIO, error) : decode(pending->client, message, &reply);
    finish(pending, status, reply);
    return 0;
}

void client_report_lost_calls(IccmatchClient *client) {
    /* They are the oldest. */
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it cannot follow the list's links */
    for (Pending *pending; (pending = TAILQ_FIRST(&client->pending)) && !pending->slot;)
        finish(pending, client_fail(client, -ECONNRESET, NULL), NULL);
}

_public_ int iccmatch_call_async(IccmatchClient *client, const IccmatchRequest *request,
                                 IccmatchCallback callback, void *userdata) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    uint64_t timeout;
    int r = iccmatch_client_connect(client);
    if (r >= 0)
        r = request_encode(client, request, &message, &timeout);
    if (r < 0)
        return r;
    Pending *pending = malloc(sizeof *pending);
    if (!pending)
        return error_memory(&client->error);
    *pending = (Pending){.client = client, .callback = callback, .userdata = userdata};
    r = sd_bus_call_async(client->connection.bus, &pending->slot, message, on_reply, pending, timeout);
    if (r < 0) {
        free(pending);
        return client_fail(client, r, NULL);
    }
    TAILQ_INSERT_TAIL(&client->pending, pending, link);
    return 0;
}
