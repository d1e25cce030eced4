/* Implements the client's public functions on a connection, its pending calls and its subscription.
 *
 * Blocking and non-blocking calls take the same way. A blocking call starts a pending call and then waits for
 * it here, while a non-blocking one leaves the waiting to the host's event loop. The host's callbacks run only
 * from iccmatch_client_process(), and never from within sd-bus. */
#include <limits.h>
#include <poll.h>

#include "base/clock.h"
#include "base/text.h"
#include "client/lib/internal.h"
#include "client/lib/signals.h"
#include "client/lib/subscription.h"

struct IccmatchClient {
    Connection connection;
    PendingCalls calls;
    Subscription subscription;

    IccmatchChanged changed_callback;
    void *changed_userdata;

    bool in_callback;
    bool has_started_call; /* whether a failure to find the service has a call to go to */
    Error error;
};

_public_ int iccmatch_client_new(IccmatchService service, IccmatchClient **ret) {
    if (service > ICCMATCH_SERVICE_PRIVATE)
        return -EINVAL;

    IccmatchClient *client = calloc(1, sizeof *client);
    if (!client)
        return -ENOMEM;

    connection_init(&client->connection, service);
    pending_calls_init(&client->calls, &client->connection);
    *ret = client;
    return 0;
}

_public_ void iccmatch_client_free(IccmatchClient *client) {
    if (!client)
        return;

    pending_calls_done(&client->calls);
    connection_done(&client->connection);
    free(client);
}

/* The daemon may have to be started again later, when the host is in another folder. */
static const char *copy_as_absolute_path(Arena *arena, const char *path) {
    _cleanup_(freep) char *folder = *path == '/' ? NULL : getcwd(NULL, 0);
    if (!folder)
        return arena_strdup(arena, path);

    return arena_printf(arena, "%s/%s", folder, path);
}

_public_ int iccmatch_client_set(IccmatchClient *client, IccmatchSetting setting, const char *value) {
    static const char *const options[] = {
        [ICCMATCH_SETTING_DIRECTORY] = "--dir",
        [ICCMATCH_SETTING_STATE] = "--state",
        [ICCMATCH_SETTING_CONFIG] = "--config",
        [ICCMATCH_SETTING_NO_INDEX] = "--no-index",
    };
    Connection *connection = &client->connection;
    PrivateDaemon *daemon = &connection->daemon;

    bool takes_path = setting != ICCMATCH_SETTING_NO_INDEX;
    bool is_valid = setting <= ICCMATCH_SETTING_DAEMON && (!takes_path || !isempty(value));
    if (!is_valid || connection->state != CONNECTION_CLOSED)
        return error_set(&client->error, -EINVAL,
                         "a setting needs a value, and must be made before connecting");

    if (setting == ICCMATCH_SETTING_DAEMON) {
        daemon->program = copy_as_absolute_path(&daemon->arena, value);
        return arena_check(&daemon->arena, &client->error);
    }

    const char *argument = options[setting];
    if (connection->service == ICCMATCH_SERVICE_SYSTEM || connection->service == ICCMATCH_SERVICE_USER)
        return error_set(&client->error, -EINVAL, "%s is for a private daemon, not for a running service",
                         argument);

    if (takes_path)
        argument =
            arena_printf(&daemon->arena, "%s=%s", argument, copy_as_absolute_path(&daemon->arena, value));
    LIST_PUSH(&daemon->arena, &daemon->arguments, argument);

    connection->service = ICCMATCH_SERVICE_PRIVATE;
    return arena_check(&daemon->arena, &client->error);
}

_public_ void iccmatch_client_set_timeout(IccmatchClient *client, uint32_t milliseconds) {
    client->connection.timeout_usec = MAX(milliseconds, 1) * USEC_PER_MSEC;
}

_public_ IccmatchService iccmatch_client_service(const IccmatchClient *client) {
    return client->connection.service;
}

_public_ const char *iccmatch_client_error(const IccmatchClient *client) {
    return client->error.message;
}

/* Does all that can be done without blocking and without a callback. If the connection fails, so do the calls
 * that depend on it, and so does this function. */
static int advance(IccmatchClient *client, Error *err) {
    int r = connection_process(&client->connection, err);
    if (r < 0)
        pending_calls_fail(&client->calls, r, err);

    subscription_follow_connection(&client->subscription);
    pending_calls_advance(&client->calls);
    return r;
}

/* The calls that a forked child inherits are its parent's, so the child must not send those that still wait. */
static void recover_from_fork(IccmatchClient *client) {
    if (!connection_reset_after_fork(&client->connection))
        return;

    Error cause;
    int code = connection_handle_call_error(&client->connection, -ECONNRESET, NULL, &cause);
    pending_calls_fail(&client->calls, code, &cause);
    subscription_follow_connection(&client->subscription);
}

/* Keeps a new call off a socket that is known to be dead. A change that is lost there could not be repeated. */
static void drop_dead_socket(IccmatchClient *client) {
    recover_from_fork(client);

    Error ignored;
    if (connection_has_hung_up(&client->connection))
        advance(client, &ignored);
}

static void prepare_for_call(IccmatchClient *client) {
    drop_dead_socket(client);
    client->has_started_call = true;
}

/* Converts a time, or 0 for never, to a time-out for poll(). */
static int milliseconds_until(uint64_t time) {
    if (time == 0)
        return -1;

    uint64_t now = now_usec();
    if (time <= now)
        return 0;
    return (int)MIN((time - now) / USEC_PER_MSEC + 1, INT_MAX);
}

/* Returns the time by which advance() must be called, or 0 for never. */
static uint64_t next_advance_time(const IccmatchClient *client) {
    return earlier_time(connection_next_time(&client->connection), pending_calls_next_deadline(&client->calls));
}

static int block_until_work(IccmatchClient *client) {
    return connection_wait(&client->connection, milliseconds_until(next_advance_time(client)), &client->error);
}

static int block_while_activating(IccmatchClient *client) {
    HOLD_SIGNALS();

    while (client->connection.state == CONNECTION_ACTIVATING) {
        int r = block_until_work(client);
        if (r < 0)
            return r;

        r = advance(client, &client->error);
        if (r < 0)
            return r;
    }
    return 0;
}

_public_ int iccmatch_client_connect(IccmatchClient *client) {
    drop_dead_socket(client);

    int r = connection_open(&client->connection, &client->error);
    if (r < 0)
        return r;

    if (client->connection.service == ICCMATCH_SERVICE_ANY)
        return block_while_activating(client);
    return 0;
}

int client_reach(IccmatchClient *client) {
    drop_dead_socket(client);

    int r = connection_activate(&client->connection, &client->error);
    if (r < 0)
        return r;

    return block_while_activating(client);
}

static int call_once(IccmatchClient *client, const OutgoingCall *outgoing, sd_bus_message **ret) {
    prepare_for_call(client);

    _cleanup_(pending_call_freep) PendingCall *call = NULL;
    int r = pending_calls_start(&client->calls, outgoing, &call, &client->error);
    if (r < 0)
        return r;

    while (!pending_call_has_finished(call)) {
        r = block_until_work(client);
        if (r < 0)
            return r;

        /* A failure of the connection shows in the call's status. */
        Error ignored;
        advance(client, &ignored);
    }

    if (call->status < 0) {
        client->error = call->error;
        return call->status;
    }
    *ret = TAKE(call->reply);
    return 0;
}

/* A query is repeated once if the service stops during it. A change is not, since it may have been stored. */
static int call_blocking(IccmatchClient *client, const OutgoingCall *outgoing, sd_bus_message **ret) {
    HOLD_SIGNALS();

    int r = call_once(client, outgoing, ret);
    if (r == -ECONNRESET && !outgoing->method->is_change)
        return call_once(client, outgoing, ret);
    return r;
}

_public_ int iccmatch_call(IccmatchClient *client, const IccmatchRequest *request, IccmatchReply **ret) {
    _cleanup_(arena_done) Arena arena = {0};
    OutgoingCall outgoing;
    int r = outgoing_call_from_request(request, &arena, &outgoing, &client->error);
    if (r < 0)
        return r;

    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    r = call_blocking(client, &outgoing, &message);
    if (r < 0 || !ret)
        return r;

    return reply_from_message(message, ret, &client->error);
}

_public_ int iccmatch_open(IccmatchClient *client, const char *profile) {
    _cleanup_(arena_done) Arena arena = {0};
    OutgoingCall outgoing;
    int r = outgoing_call_for_open(profile, &arena, &outgoing, &client->error);
    if (r < 0)
        return r;

    _cleanup_(sd_bus_message_unrefp) sd_bus_message *message = NULL;
    r = call_blocking(client, &outgoing, &message);
    if (r < 0)
        return r;

    return reply_read_descriptor(message, &client->error);
}

_public_ int iccmatch_call_start(IccmatchClient *client, const IccmatchRequest *request,
                                 IccmatchCallback callback, void *userdata, IccmatchCallId *ret_id) {
    prepare_for_call(client);
    return pending_calls_start_async(&client->calls, request, callback, userdata, ret_id, &client->error);
}

_public_ int iccmatch_call_async(IccmatchClient *client, const IccmatchRequest *request,
                                 IccmatchCallback callback, void *userdata) {
    return iccmatch_call_start(client, request, callback, userdata, NULL);
}

_public_ bool iccmatch_call_cancel(IccmatchClient *client, IccmatchCallId id) {
    PendingCall *call = pending_calls_find(&client->calls, id);
    if (!call)
        return false;

    pending_call_free(call);
    return true;
}

_public_ int iccmatch_client_watch(IccmatchClient *client, IccmatchChanged callback, void *userdata) {
    client->changed_callback = callback;
    client->changed_userdata = userdata;

    prepare_for_call(client);
    return subscription_start(&client->subscription, &client->calls, &client->error);
}

/* Only a process's first connection is worth an error. Later ones are made when they are needed. */
static int open_first_connection(IccmatchClient *client) {
    recover_from_fork(client);
    if (client->connection.was_opened)
        return 0;

    return connection_open(&client->connection, &client->error);
}

_public_ int iccmatch_client_poll_state(IccmatchClient *client, int *ret_fd, short *ret_events,
                                        int *ret_timeout_ms) {
    int r = open_first_connection(client);
    if (r < 0)
        return r;

    int fd = connection_poll_fd(&client->connection, &client->error);
    if (fd < 0)
        return fd;

    bool has_callback_due =
        pending_calls_first_finished(&client->calls) || client->subscription.change_to_report;
    uint64_t next_time = earlier_time(next_advance_time(client), client->subscription.retry_time);

    *ret_fd = fd;
    *ret_events = POLLIN;
    *ret_timeout_ms = has_callback_due ? 0 : milliseconds_until(next_time);
    return 0;
}

/* The call is freed before its callback runs, so that cancelling it from there finds nothing. */
static void deliver_result(IccmatchClient *client, PendingCall *call) {
    IccmatchReply *reply = NULL;
    int status = call->status;
    if (status < 0)
        client->error = call->error;
    else
        status = reply_from_message(call->reply, &reply, &client->error);

    IccmatchCallback callback = call->callback;
    void *userdata = call->userdata;
    pending_call_free(call);

    callback(client, status, reply, userdata);
}

static void run_callbacks(IccmatchClient *client) {
    client->in_callback = true;

    /* Any callback may cancel other calls, so the list is looked at anew each time. */
    while (pending_calls_first_finished(&client->calls))
        deliver_result(client, pending_calls_first_finished(&client->calls));

    if (client->subscription.change_to_report) {
        client->subscription.change_to_report = false;
        if (client->changed_callback)
            client->changed_callback(client, client->changed_userdata);
    }

    client->in_callback = false;
}

_public_ int iccmatch_client_process(IccmatchClient *client) {
    if (client->in_callback)
        return error_set(&client->error, -EBUSY, "a callback must not process its own client");

    int r = open_first_connection(client);
    if (r < 0)
        return r;

    /* A failure to choose a service is returned from here if no call is there to be told of it. */
    bool reports_failure = client->connection.service == ICCMATCH_SERVICE_ANY && !client->has_started_call;
    Error cause;
    r = advance(client, &cause);
    if (r < 0 && reports_failure) {
        client->error = cause;
        return r;
    }

    subscription_retry_if_due(&client->subscription);
    run_callbacks(client);
    return 0;
}
