#include "daemon/bus/request-queue.h"

#include "base/clock.h"
#include "base/encoding.h"
#include "base/text.h"
#include "daemon/api/method-options.h"
#include "daemon/bus/polkit.h"

#define WAITING_PER_PEER_MAX 256

void request_queue_init(RequestQueue *requests, Catalog *catalog) {
    *requests = (RequestQueue){.catalog = catalog};
    TAILQ_INIT(&requests->peers);
}

static void request_free(BusRequest *request) {
    sd_bus_slot_unref(request->authorizing);
    sd_bus_message_unref(request->message);
    arena_done(&request->arena);
    free(request);
}

/* Removes a request, and sends the peer to the back of the line. */
static void finish(BusRequest *request) {
    BusPeer *peer = request->peer;
    TAILQ_REMOVE(&peer->requests, request, link);
    request_free(request);
    TAILQ_REMOVE(&peer->owner->peers, peer, link);
    if (--peer->count > 0)
        TAILQ_INSERT_TAIL(&peer->owner->peers, peer, link);
    else
        free(peer);
}

static void drop_all(RequestQueue *requests) {
    for (BusPeer *peer = TAILQ_FIRST(&requests->peers), *next_peer; peer; peer = next_peer) {
        next_peer = TAILQ_NEXT(peer, link);
        for (BusRequest *request = TAILQ_FIRST(&peer->requests), *next; request; request = next) {
            next = TAILQ_NEXT(request, link);
            request_free(request);
        }
        free(peer);
    }
    TAILQ_INIT(&requests->peers);
}

static BusPeer *find_peer(RequestQueue *requests, const char *name) {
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
    /* A reading that nobody waits for is no work. */
    if ((!method || !method->action) && sd_bus_message_get_expect_reply(message) <= 0)
        return 1;
    BusRequest *request = calloc(1, sizeof *request);
    BusPeer *peer = request ? find_peer(requests, text_or(sd_bus_message_get_sender(message), "")) : NULL;
    if (!peer || peer->count == WAITING_PER_PEER_MAX) {
        free(request);
        return peer ? sd_bus_error_setf(error, SD_BUS_ERROR_LIMITS_EXCEEDED,
                                        "over the limit of %d waiting calls from one caller",
                                        WAITING_PER_PEER_MAX)
                    : -ENOMEM;
    }
    *request = (BusRequest){.peer = peer,
                            .message = sd_bus_message_ref(message),
                            .method = method,
                            .wait = method ? method->wait : WAIT_UNTIL_FULLY_INDEXED,
                            .caller = geteuid()};
    TAILQ_INSERT_TAIL(&peer->requests, request, link);
    peer->count++;
    clients_add(&requests->clients, message);
    sd_event_source_set_enabled(requests->worker, SD_EVENT_ON);
    return 1;
}

static void reply_error(const BusRequest *request, int code, const char *message) {
    _cleanup_(arena_done) Arena arena = {0};
    sd_bus_reply_method_errorf(request->message, wire_error_name(code), "%s",
                               text_escape_invalid(&arena, message));
}

static void fail(BusRequest *request, int code, const char *message) {
    reply_error(request, code, message);
    finish(request);
}

static int on_authorized(sd_bus_message *reply, void *userdata, sd_bus_error *unused) {
    BusRequest *request = userdata;
    RequestQueue *requests = request->peer->owner;
    Error err;
    (void)unused;
    request->authorizing = sd_bus_slot_unref(request->authorizing);
    sd_event_source_set_enabled(requests->worker, SD_EVENT_ON);
    int r = polkit_read_answer(reply, request->method->action, &err);
    request->trusted = r >= 0;
    if (r < 0)
        fail(request, r, err.message);
    return 0;
}

static bool is_dry_run(const BusRequest *request) {
    _cleanup_(arena_done) Arena arena = {0};
    const Value *arguments = NULL;
    if (request->method->run != api_import)
        return false;
    wire_read(request->message, &arena, &arguments);
    return value_get_integer(value_at(arguments, 1), "dry-run");
}

/* Learns who is calling and, for a change, asks polkit. Only the system's service has strangers for callers. */
static int admit(BusRequest *request, Error *err) {
    const BusMethod *method = request->method;
    request->caller_checked = true;
    request->trusted = request->peer->owner->catalog->settings.mode != MODE_SYSTEM;
    if (!method || request->trusted || (!method->action && !method->needs_caller))
        return 0;
    if (clients_user(&request->peer->owner->clients, request->message, &request->caller) < 0)
        return error_set(err, -EACCES, "the caller cannot be identified");
    request->trusted = request->caller == 0;
    if (!method->action || request->trusted || is_dry_run(request))
        return 0;
    return polkit_ask(request->message, method->action, on_authorized, request, &request->authorizing, err);
}

static void set_awaited_pass(Catalog *catalog, BusRequest *request) {
    if (request->has_awaited_pass)
        return;
    request->has_awaited_pass = true;
    request->awaited_pass =
        request->wait == WAIT_FOR_RESCAN ? catalog_request_scan(catalog) : catalog_pass_to_await(catalog);
    request->deadline =
        request->wait == WAIT_FOR_RESCAN ? 0 : now_usec() + catalog->settings.scan_wait_sec * USEC_PER_SEC;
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

static int read_arguments(const BusRequest *request, MethodCall *call, Error *err) {
    const char *signature = sd_bus_message_get_signature(request->message, /* complete= */ true);
    int r = sd_bus_message_rewind(request->message, /* complete= */ true);
    if (r >= 0)
        r = wire_read(request->message, call->arena, &call->arguments);
    if (r < 0)
        return error_set(err, r, "cannot read the call: %s", strerror(-r));
    if (text_has_suffix(signature, "a{sv}"))
        call->options = value_at(call->arguments, value_count(call->arguments) - 1);
    if (*signature == 'h') {
        Value *arguments = value_list(call->arena);
        const Value *text = NULL;
        r = wire_read_text(value_at(call->arguments, 0), TEXT_FILE_MAX, call->arena, &text, err);
        value_append(arguments, text);
        call->arguments = arguments;
    }
    return r < 0 ? r : method_options_check(call->arena, request->method->name, call->options, err);
}

static int send_reply(const BusRequest *request, const MethodCall *call, Error *err) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
    const char *signature = request->method->results;
    if (sd_bus_message_get_expect_reply(request->message) <= 0)
        return 0;
    /* Import cuts its report to size, and what goes by descriptor has no limit. */
    if (request->method->run != api_import && *signature != 'h' && value_size(call->results) > REPLY_MAX)
        return error_set(err, -E2BIG, "the reply is over the bus's limit of %zu MiB; %s", REPLY_MAX / MIB,
                         request->method->run == api_export ? "call ExportFile" : "ask for less");
    int r = sd_bus_message_new_method_return(request->message, &reply);
    if (r >= 0)
        r = wire_append(reply, signature, call->results);
    if (r >= 0)
        r = sd_bus_send(NULL, reply, NULL);
    if (r >= 0)
        return 0;
    return error_set(err, call->stored ? -EALREADY : -EIO, "%scannot send the reply: %s",
                     call->stored ? "the change is stored, but the service " : "", strerror(-r));
}

static int answer(const BusRequest *request, const MethodCall *call, int r, Error *err) {
    /* What a failed index gave is not an answer; the call waits for the new one. */
    if (catalog_recover(call->catalog) && !call->stored)
        return -EINPROGRESS;
    if (r >= 0 && !call->stored)
        r = arena_check(call->arena, err);
    return r < 0 ? r : send_reply(request, call, err);
}

/* r is what the operation gave. */
static void conclude(RequestQueue *requests, BusRequest *request, int r, Error *err) {
    r = answer(request, &request->call, r, err);
    closep(&request->call.fd);
    arena_done(&request->arena);
    if (r == -EINPROGRESS)
        request->wait = MAX(request->wait, WAIT_UNTIL_FULLY_INDEXED);
    else if (r == -ESTALE && !request->retried) {
        request->retried = true;
        request->awaited_pass = catalog_pass_to_await(requests->catalog);
    } else if (r < 0)
        fail(request, r, err->message);
    else
        finish(request);
}

static void run(RequestQueue *requests, BusRequest *request) {
    MethodCall *call = &request->call;
    Error err;
    *call = (MethodCall){.catalog = requests->catalog,
                         .arena = &request->arena,
                         .results = value_list(&request->arena),
                         .awaited_pass = request->awaited_pass,
                         .caller = request->caller,
                         .trusted = request->trusted,
                         .retried = request->retried,
                         .fd = -1};

    bool was_writing = catalog_is_writing(requests->catalog);
    int r = read_arguments(request, call, &err);
    if (r >= 0 && request->method->run)
        r = request->method->run(call, &err);

    bool started_write = !was_writing && catalog_is_writing(requests->catalog);
    if (started_write) {
        requests->awaiting_write = request;
        request->deadline = 0;
    } else
        conclude(requests, request, r, &err);
}

static void finish_write(RequestQueue *requests) {
    BusRequest *request = TAKE(requests->awaiting_write);
    Error err;
    conclude(requests, request, call_finish_write(&request->call, &err), &err);
}

void request_queue_done(RequestQueue *requests) {
    /* Its caller is to know what has been stored. */
    if (requests->awaiting_write)
        finish_write(requests);
    drop_all(requests);
    clients_done(&requests->clients);
    requests->requeued_read = sd_bus_message_unref(requests->requeued_read);
}

/* sd-bus answers property reads itself, so the message goes back into its queue. */
static void release(RequestQueue *requests, BusRequest *request) {
    sd_bus *bus = sd_bus_message_get_bus(request->message);
    requests->requeued_read = sd_bus_message_ref(request->message);
    if (sd_bus_enqueue_for_read(bus, request->message) < 0)
        requests->requeued_read = sd_bus_message_unref(requests->requeued_read);
    finish(request);
}

/* The first request of a peer that is in order to be served; a progress question may pass waiting calls. */
static BusRequest *next_of(BusPeer *peer) {
    BusRequest *first = TAILQ_FIRST(&peer->requests), *last = first;
    while (TAILQ_NEXT(last, link) && last->wait != WAIT_FOR_NOTHING)
        last = TAILQ_NEXT(last, link);
    return last->wait == WAIT_FOR_NOTHING ? last : first;
}

static bool serve(RequestQueue *requests, BusRequest *request) {
    Error err;
    int r = request->caller_checked ? 0 : admit(request, &err);
    if (r >= 0 && (request->authorizing || request == requests->awaiting_write ||
                   (!request->method && requests->requeued_read)))
        return false;
    if (r >= 0)
        set_awaited_pass(requests->catalog, request);
    if (r < 0)
        fail(request, r, err.message);
    else if (can_run(requests, request)) {
        if (request->method)
            run(requests, request);
        else
            release(requests, request);
    } else if (request->deadline != 0 && now_usec() >= request->deadline)
        fail(request, -EBUSY, "the profiles are still being indexed; ask again");
    else
        return false;
    return true;
}

bool request_queue_serve(RequestQueue *requests) {
    if (requests->awaiting_write && assignments_writer_has_ended(&requests->catalog->writer)) {
        finish_write(requests);
        return true;
    }
    for (BusPeer *peer = TAILQ_FIRST(&requests->peers); peer; peer = TAILQ_NEXT(peer, link))
        if (serve(requests, next_of(peer)))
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
            reply_error(request, -EIO, cause);
    drop_all(requests);
}
