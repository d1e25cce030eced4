#include "client/lib/pending-calls.h"

#include "base/clock.h"

/* A change may have to wait for someone to type a password. */
#define CHANGE_TIMEOUT_USEC (3600 * USEC_PER_SEC)

void pending_calls_init(PendingCalls *calls, Connection *connection) {
    *calls = (PendingCalls){.connection = connection};
    TAILQ_INIT(&calls->waiting);
    TAILQ_INIT(&calls->sent);
    TAILQ_INIT(&calls->finished);
}

static void free_all(PendingCallList *list) {
    for (PendingCall *call = TAILQ_FIRST(list), *next; call; call = next) {
        next = TAILQ_NEXT(call, link);
        pending_call_free(call);
    }
}

void pending_calls_done(PendingCalls *calls) {
    free_all(&calls->waiting);
    free_all(&calls->sent);
    free_all(&calls->finished);
}

static void move_to_list(PendingCall *call, PendingCallList *list) {
    if (call->list)
        TAILQ_REMOVE(call->list, call, link);

    TAILQ_INSERT_TAIL(list, call, link);
    call->list = list;
}

static void finish_call(PendingCall *call, int status) {
    call->slot = sd_bus_slot_unref(call->slot);
    call->status = status;
    move_to_list(call, &call->calls->finished);
}

static void fail_call(PendingCall *call, int code, const sd_bus_error *bus_error) {
    int status = connection_handle_call_error(call->calls->connection, code, bus_error, &call->error);
    finish_call(call, status);
}

static int on_reply(sd_bus_message *reply, void *userdata, sd_bus_error *unused) {
    PendingCall *call = userdata;
    (void)unused;

    const sd_bus_error *bus_error = sd_bus_message_get_error(reply);
    if (bus_error) {
        fail_call(call, -EIO, bus_error);
        return 0;
    }

    call->reply = sd_bus_message_ref(reply);
    finish_call(call, 0);
    return 0;
}

static int send_call(PendingCall *call) {
    const Connection *connection = call->calls->connection;
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    int r = outgoing_call_to_message(&call->outgoing, connection->bus, connection_destination(connection),
                                     &message);
    if (r < 0)
        return r;

    /* sd-bus gets no time-out, because it reports one under the same error name as a service that has gone. */
    r = sd_bus_call_async(connection->bus, &call->slot, message, on_reply, call, /* usec= */ UINT64_MAX);
    if (r < 0)
        return r;

    uint64_t timeout = call->outgoing.method->is_change ? CHANGE_TIMEOUT_USEC : connection->timeout_usec;
    call->deadline = now_usec() + timeout;

    call->outgoing.arguments = NULL;
    arena_done(&call->arena);
    move_to_list(call, &call->calls->sent);
    return 0;
}

int pending_calls_start(PendingCalls *calls, const OutgoingCall *outgoing, PendingCall **ret, Error *err) {
    int r = connection_activate(calls->connection, err);
    if (r < 0)
        return r;

    _cleanup_(pending_call_freep) PendingCall *call = malloc(sizeof *call);
    if (!call)
        return error_memory(err);

    calls->last_id++;
    *call = (PendingCall){.calls = calls, .id = calls->last_id, .outgoing = *outgoing};
    move_to_list(call, &calls->waiting);

    /* This overtakes no call: all that waited were sent as soon as the connection was ready. */
    if (connection_is_ready(calls->connection)) {
        r = send_call(call);
        if (r < 0)
            return connection_handle_call_error(calls->connection, r, NULL, err);
    }

    *ret = TAKE(call);
    return 0;
}

int pending_calls_start_async(PendingCalls *calls, const IccmatchRequest *request, IccmatchCallback callback,
                              void *userdata, IccmatchCallId *ret_id, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    OutgoingCall outgoing;
    int r = outgoing_call_from_request(request, &arena, &outgoing, err);
    if (r < 0)
        return r;

    PendingCall *call = NULL;
    r = pending_calls_start(calls, &outgoing, &call, err);
    if (!call)
        return r;

    /* The caller may free or change the request before a waiting call is sent. */
    if (call->list == &calls->waiting)
        call->outgoing.arguments = value_copy(&call->arena, outgoing.arguments);
    if (call->arena.failed) {
        pending_call_free(call);
        return error_memory(err);
    }

    call->callback = callback;
    call->userdata = userdata;
    if (ret_id)
        *ret_id = call->id;
    return 0;
}

static void send_waiting_calls(PendingCalls *calls) {
    while (!TAILQ_EMPTY(&calls->waiting)) {
        PendingCall *call = TAILQ_FIRST(&calls->waiting);
        int r = send_call(call);
        if (r < 0)
            fail_call(call, r, NULL);
    }
}

static void fail_overdue_calls(PendingCalls *calls) {
    uint64_t now = now_usec();

    for (PendingCall *call = TAILQ_FIRST(&calls->sent), *next; call; call = next) {
        next = TAILQ_NEXT(call, link);
        if (now >= call->deadline)
            fail_call(call, -ETIMEDOUT, NULL);
    }
}

void pending_calls_advance(PendingCalls *calls) {
    if (connection_is_ready(calls->connection))
        send_waiting_calls(calls);
    fail_overdue_calls(calls);
}

static void fail_all(PendingCallList *list, int code, const Error *cause) {
    while (!TAILQ_EMPTY(list)) {
        PendingCall *call = TAILQ_FIRST(list);
        call->error = *cause;
        finish_call(call, code);
    }
}

void pending_calls_fail(PendingCalls *calls, int code, const Error *cause) {
    if (calls->connection->state == CONNECTION_CLOSED)
        fail_all(&calls->sent, code, cause);
    fail_all(&calls->waiting, code, cause);
}

uint64_t pending_calls_next_deadline(const PendingCalls *calls) {
    uint64_t deadline = 0;
    for (const PendingCall *call = TAILQ_FIRST(&calls->sent); call; call = TAILQ_NEXT(call, link))
        deadline = earlier_time(deadline, call->deadline);
    return deadline;
}

PendingCall *pending_calls_find(const PendingCalls *calls, IccmatchCallId id) {
    const PendingCallList *const lists[] = {&calls->waiting, &calls->sent, &calls->finished};

    for (size_t i = 0; i < ELEMENTSOF(lists); i++)
        for (PendingCall *call = TAILQ_FIRST(lists[i]); call; call = TAILQ_NEXT(call, link))
            if (call->id == id)
                return call;
    return NULL;
}

PendingCall *pending_calls_first_finished(const PendingCalls *calls) {
    return TAILQ_FIRST(&calls->finished);
}

bool pending_call_has_finished(const PendingCall *call) {
    return call->list == &call->calls->finished;
}

void pending_call_free(PendingCall *call) {
    if (!call)
        return;

    TAILQ_REMOVE(call->list, call, link);
    sd_bus_slot_unref(call->slot);
    sd_bus_message_unref(call->reply);
    arena_done(&call->arena);
    free(call);
}
