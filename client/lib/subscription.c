#include "client/lib/subscription.h"

#include "base/clock.h"
#include "client/lib/cleanup.h"

#define RETRY_DELAY_MIN_USEC (250 * USEC_PER_MSEC)
#define RETRY_DELAY_MAX_USEC (4 * USEC_PER_SEC)
#define OWNER_MATCH "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" BUS_NAME "'"

/* Plans to call the service again, a little later each time. */
static void schedule_retry(Subscription *subscription) {
    subscription->may_have_missed = true;
    if (subscription->retry_time != 0)
        return;

    uint64_t delay = MAX(2 * subscription->retry_delay_usec, RETRY_DELAY_MIN_USEC);
    subscription->retry_delay_usec = MIN(delay, RETRY_DELAY_MAX_USEC);
    subscription->retry_time = now_usec() + subscription->retry_delay_usec;
}

static void report_change(Subscription *subscription) {
    /* An answer is handed over later than it came, and the socket may have been lost in between. */
    subscription->may_have_missed = !subscription->has_matches;
    subscription->change_to_report = true;
}

static void on_status_reply(IccmatchClient *client, int status, IccmatchReply *reply, void *userdata) {
    Subscription *subscription = userdata;
    (void)client;
    iccmatch_reply_free(reply);

    if (status < 0) {
        schedule_retry(subscription);
        return;
    }

    subscription->retry_delay_usec = 0;
    if (subscription->may_have_missed)
        report_change(subscription);
}

/* The call starts the service if need be. The service then stays while its caller is connected. */
static int request_status(Subscription *subscription, Error *err) {
    _cleanup_(iccmatch_request_freep) IccmatchRequest *request = iccmatch_request_new(ICCMATCH_STATUS);
    return pending_calls_start_async(subscription->calls, request, on_status_reply, subscription, NULL, err);
}

static int on_changed(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    (void)message;
    (void)unused;

    report_change(userdata);
    return 0;
}

static int on_owner_changed(sd_bus_message *message, void *userdata, sd_bus_error *unused) {
    Subscription *subscription = userdata;
    (void)unused;

    const char *name, *old_owner, *new_owner;
    if (sd_bus_message_read(message, "sss", &name, &old_owner, &new_owner) <= 0)
        return 0;

    /* A new service is reported only once it has answered. One that keeps failing would otherwise have its
     * clients ask, and so start it, without a pause. */
    bool is_backing_off = subscription->retry_delay_usec > 0;
    if (*new_owner == '\0' || is_backing_off) {
        schedule_retry(subscription);
        return 0;
    }

    subscription->may_have_missed = true;
    subscription->retry_time = now_usec();
    return 0;
}

static int add_matches(Subscription *subscription, const Connection *connection) {
    const char *sender = connection_destination(connection);
    int r = sd_bus_match_signal_async(connection->bus, NULL, sender, BUS_PATH, BUS_INTERFACE, "Changed",
                                      on_changed, NULL, subscription);
    if (r < 0)
        return r;

    if (connection->service == ICCMATCH_SERVICE_PRIVATE)
        return 0;
    return sd_bus_add_match_async(connection->bus, NULL, OWNER_MATCH, on_owner_changed, NULL, subscription);
}

void subscription_follow_connection(Subscription *subscription) {
    if (!subscription->active)
        return;

    const Connection *connection = subscription->calls->connection;
    if (subscription->has_matches && subscription->close_count != connection->close_count) {
        subscription->has_matches = false;
        schedule_retry(subscription);
    }

    bool has_chosen_service = connection->service != ICCMATCH_SERVICE_ANY;
    if (subscription->has_matches || !has_chosen_service || connection->state == CONNECTION_CLOSED)
        return;

    if (add_matches(subscription, connection) < 0) {
        schedule_retry(subscription);
        return;
    }
    subscription->has_matches = true;
    subscription->close_count = connection->close_count;
}

int subscription_start(Subscription *subscription, PendingCalls *calls, Error *err) {
    if (subscription->active)
        return 0;

    subscription->calls = calls;
    int r = request_status(subscription, err);
    if (r < 0)
        return r;

    subscription->active = true;
    subscription_follow_connection(subscription);
    return 0;
}

void subscription_retry_if_due(Subscription *subscription) {
    if (subscription->retry_time == 0 || now_usec() < subscription->retry_time)
        return;

    subscription->retry_time = 0;
    Error ignored;
    if (request_status(subscription, &ignored) < 0)
        schedule_retry(subscription);
}
