#include "daemon/bus/request-queue.h"

#include "base/clock.h"
#include "base/text.h"
#include "daemon/bus/polkit.h"

#define WAITING_PER_PEER_MAX 256
/* A handler returns this to tell sd-bus that it has taken the message over. */
#define MESSAGE_TAKEN 1

void request_queue_init(RequestQueue *requests, Catalog *catalog) {
    *requests = (RequestQueue){.catalog = catalog};
    TAILQ_INIT(&requests->peers);
}

static void request_free(BusRequest *request) {
    sd_bus_slot_unref(request->polkit_question);
    sd_bus_message_unref(request->message);
    arena_done(&request->arena);
    free(request);
}

/* Frees a request that has been answered, and sends its peer to the back of the line. */
static void request_remove(BusRequest *request) {
    BusPeer *peer = request->peer;
    TAILQ_REMOVE(&peer->requests, request, link);
    request_free(request);
    peer->count--;

    TAILQ_REMOVE(&peer->owner->peers, peer, link);
    if (peer->count > 0)
        TAILQ_INSERT_TAIL(&peer->owner->peers, peer, link);
    else
        free(peer);
}

static void request_fail(BusRequest *request, int code, const char *text) {
    method_send_error(request->message, code, text);
    request_remove(request);
}

static void peer_free(BusPeer *peer) {
    BusRequest *next = TAILQ_FIRST(&peer->requests);
    while (next) {
        BusRequest *request = next;
        next = TAILQ_NEXT(request, link);
        request_free(request);
    }
    free(peer);
}

static void remove_all(RequestQueue *requests) {
    BusPeer *next = TAILQ_FIRST(&requests->peers);
    while (next) {
        BusPeer *peer = next;
        next = TAILQ_NEXT(peer, link);
        peer_free(peer);
    }
    TAILQ_INIT(&requests->peers);
}

static BusPeer *find_or_add_peer(RequestQueue *requests, const char *name) {
    for (BusPeer *peer = TAILQ_FIRST(&requests->peers); peer; peer = TAILQ_NEXT(peer, link))
        if (streq(peer->name, name))
            return peer;

    BusPeer *peer = calloc(1, sizeof *peer + strlen(name) + 1);
    if (!peer)
        return NULL;

    memcpy(peer->name, name, strlen(name) + 1);
    peer->owner = requests;
    TAILQ_INIT(&peer->requests);
    TAILQ_INSERT_TAIL(&requests->peers, peer, link);
    return peer;
}

int request_queue_add(RequestQueue *requests, sd_bus_message *message, const BusMethod *method,
                      sd_bus_error *error) {
    /* A call that changes nothing, and whose reply nobody wants, need not be carried out. */
    bool changes_something = method && method->action;
    if (!changes_something && sd_bus_message_get_expect_reply(message) <= 0)
        return MESSAGE_TAKEN;

    BusRequest *request = calloc(1, sizeof *request);
    if (!request)
        return -ENOMEM;

    BusPeer *peer = find_or_add_peer(requests, text_or(sd_bus_message_get_sender(message), ""));
    if (!peer) {
        free(request);
        return -ENOMEM;
    }
    if (peer->count == WAITING_PER_PEER_MAX) {
        free(request);
        return sd_bus_error_setf(error, SD_BUS_ERROR_LIMITS_EXCEEDED,
                                 "over the limit of %d waiting calls from one caller", WAITING_PER_PEER_MAX);
    }

    *request = (BusRequest){
        .peer = peer,
        .message = sd_bus_message_ref(message),
        .method = method,
        .caller = geteuid(),
        .wait = method ? method->wait : WAIT_UNTIL_FULLY_INDEXED,
    };
    TAILQ_INSERT_TAIL(&peer->requests, request, link);
    peer->count++;

    clients_add(&requests->clients, message);
    sd_event_source_set_enabled(requests->worker, SD_EVENT_ON);
    return MESSAGE_TAKEN;
}

static int on_polkit_answer(sd_bus_message *reply, void *userdata, sd_bus_error *error) {
    (void)error;
    BusRequest *request = userdata;
    request->polkit_question = sd_bus_slot_unref(request->polkit_question);
    sd_event_source_set_enabled(request->peer->owner->worker, SD_EVENT_ON);

    Error err;
    int r = polkit_read_answer(reply, request->method->action, &err);
    if (r < 0)
        request_fail(request, r, err.message);
    else
        request->trusted = true;
    return 0;
}

/* Learns who is calling and, for a change, asks polkit. Only the system's service has other users as callers.
 */
static int check_caller(RequestQueue *requests, BusRequest *request, Error *err) {
    const BusMethod *method = request->method;
    request->caller_checked = true;
    request->trusted = requests->catalog->settings.mode != MODE_SYSTEM;

    bool caller_matters = method && (method->action || method->needs_caller);
    if (request->trusted || !caller_matters)
        return 0;

    if (clients_user(&requests->clients, request->message, &request->caller) < 0)
        return error_set(err, -EACCES, "the caller cannot be identified");

    request->trusted = request->caller == 0;
    if (request->trusted || !method->action || method_is_dry_run(method, request->message))
        return 0;

    return polkit_ask(request->message, method->action, on_polkit_answer, request, &request->polkit_question,
                      err);
}

static void set_awaited_pass(Catalog *catalog, BusRequest *request) {
    request->has_awaited_pass = true;

    if (request->wait == WAIT_FOR_RESCAN) {
        request->awaited_pass = catalog_request_scan(catalog);
    } else {
        request->awaited_pass = catalog_pass_to_await(catalog);
        request->deadline = now_usec() + catalog->settings.scan_wait_sec * USEC_PER_SEC;
    }
}

static bool can_run(const RequestQueue *requests, const BusRequest *request) {
    Catalog *catalog = requests->catalog;

    switch (request->wait) {
    case WAIT_FOR_NOTHING:
        return true;
    case WAIT_FOR_ASSIGNMENTS_DB:
        return !catalog_is_writing(catalog) && catalog_is_fully_indexed(catalog, request->awaited_pass);
    case WAIT_UNTIL_FULLY_INDEXED:
        return catalog_is_fully_indexed(catalog, request->awaited_pass);
    default:
        return catalog_is_ready(catalog, request->awaited_pass);
    }
}

static void prepare_retry(RequestQueue *requests, BusRequest *request, CallRetry retry) {
    closep(&request->call.fd);
    arena_done(&request->arena);

    if (retry == RETRY_WHEN_FULLY_INDEXED) {
        request->wait = MAX(request->wait, WAIT_UNTIL_FULLY_INDEXED);
    } else {
        request->has_awaited_change = true;
        request->awaited_pass = catalog_pass_to_await(requests->catalog);
    }
}

/* Answers a call that has given the result r, or leaves it in the queue to be run again. */
static void answer_or_retry(RequestQueue *requests, BusRequest *request, int r, Error *err) {
    MethodCall *call = &request->call;
    CallRetry retry = r < 0 ? call->retry : RETRY_NEVER;

    /* What came from an index that has failed is not an answer, so the call waits for the new index. */
    bool index_has_failed = catalog_recover(requests->catalog);
    if (index_has_failed && !call->stored)
        retry = RETRY_WHEN_FULLY_INDEXED;

    if (retry != RETRY_NEVER) {
        prepare_retry(requests, request, retry);
        return;
    }

    if (r >= 0 && !call->stored)
        r = arena_check(call->arena, err);
    if (r >= 0)
        r = method_send_reply(request->method, request->message, call, err);
    closep(&call->fd);

    if (r < 0)
        request_fail(request, r, err->message);
    else
        request_remove(request);
}

static void run_call(RequestQueue *requests, BusRequest *request) {
    request->call = (MethodCall){
        .catalog = requests->catalog,
        .arena = &request->arena,
        .awaited_pass = request->awaited_pass,
        .caller = request->caller,
        .trusted = request->trusted,
        .has_awaited_change = request->has_awaited_change,
        .results = value_list(&request->arena),
        .fd = -1,
    };

    Error err;
    bool was_writing = catalog_is_writing(requests->catalog);
    int r = method_run(request->method, request->message, &request->call, &err);

    bool started_write = !was_writing && catalog_is_writing(requests->catalog);
    if (started_write) {
        requests->awaiting_write = request;
        request->deadline = 0;
        return;
    }

    answer_or_retry(requests, request, r, &err);
}

static void finish_write(RequestQueue *requests) {
    BusRequest *request = TAKE(requests->awaiting_write);

    Error err;
    int r = call_finish_write(&request->call, &err);
    answer_or_retry(requests, request, r, &err);
}

void request_queue_done(RequestQueue *requests) {
    /* The caller must learn whether its change has been stored. */
    if (requests->awaiting_write)
        finish_write(requests);

    remove_all(requests);
    clients_done(&requests->clients);
    requests->requeued_read = sd_bus_message_unref(requests->requeued_read);
}

/* sd-bus answers property reads itself, so the message goes back into its queue. */
static void requeue_property_read(RequestQueue *requests, BusRequest *request) {
    sd_bus *bus = sd_bus_message_get_bus(request->message);
    if (sd_bus_enqueue_for_read(bus, request->message) >= 0)
        requests->requeued_read = sd_bus_message_ref(request->message);

    request_remove(request);
}

/* A peer is served in its own order, but a call that waits for nothing, such as Status, passes the others. */
static BusRequest *next_request_of(BusPeer *peer) {
    for (BusRequest *request = TAILQ_FIRST(&peer->requests); request; request = TAILQ_NEXT(request, link))
        if (request->wait == WAIT_FOR_NOTHING)
            return request;

    return TAILQ_FIRST(&peer->requests);
}

/* Returns whether the request waits for something other than the index. */
static bool is_blocked(const RequestQueue *requests, const BusRequest *request) {
    bool follows_property_read = !request->method && requests->requeued_read;
    return request->polkit_question || request == requests->awaiting_write || follows_property_read;
}

/* Returns false if the request has to wait. */
static bool try_to_serve(RequestQueue *requests, BusRequest *request) {
    if (!request->caller_checked) {
        Error err;
        int r = check_caller(requests, request, &err);
        if (r < 0) {
            request_fail(request, r, err.message);
            return true;
        }
    }
    if (is_blocked(requests, request))
        return false;

    if (!request->has_awaited_pass)
        set_awaited_pass(requests->catalog, request);

    if (!can_run(requests, request)) {
        bool is_overdue = request->deadline != 0 && now_usec() >= request->deadline;
        if (is_overdue)
            request_fail(request, -EBUSY, "the profiles are still being indexed; ask again");
        return is_overdue;
    }

    if (request->method)
        run_call(requests, request);
    else
        requeue_property_read(requests, request);
    return true;
}

bool request_queue_serve(RequestQueue *requests) {
    if (requests->awaiting_write && assignments_writer_has_ended(&requests->catalog->writer)) {
        finish_write(requests);
        return true;
    }

    for (BusPeer *peer = TAILQ_FIRST(&requests->peers); peer; peer = TAILQ_NEXT(peer, link))
        if (try_to_serve(requests, next_request_of(peer)))
            return true;
    return false;
}

bool request_queue_has_runnable(RequestQueue *requests) {
    for (BusPeer *peer = TAILQ_FIRST(&requests->peers); peer; peer = TAILQ_NEXT(peer, link)) {
        const BusRequest *first = TAILQ_FIRST(&peer->requests);
        if (first->has_awaited_pass && first->wait != WAIT_FOR_NOTHING && can_run(requests, first))
            return true;
    }
    return false;
}

uint64_t request_queue_deadline(const RequestQueue *requests) {
    uint64_t earliest = 0;
    for (const BusPeer *peer = TAILQ_FIRST(&requests->peers); peer; peer = TAILQ_NEXT(peer, link))
        earliest = earlier_time(earliest, TAILQ_FIRST(&peer->requests)->deadline);
    return earliest;
}

void request_queue_refuse_all(RequestQueue *requests, const char *cause) {
    for (BusPeer *peer = TAILQ_FIRST(&requests->peers); peer; peer = TAILQ_NEXT(peer, link))
        for (BusRequest *request = TAILQ_FIRST(&peer->requests); request; request = TAILQ_NEXT(request, link))
            method_send_error(request->message, -EIO, cause);

    remove_all(requests);
}
