#include "client/lib/activation.h"

#include "base/clock.h"
#include "base/text.h"

#define SYSTEMD_NAME "org.freedesktop.systemd1"
#define UNIT_PATH "/org/freedesktop/systemd1/unit/iccmatchd_2eservice"
#define SPAWN_ERROR_PREFIX "org.freedesktop.DBus.Error.Spawn."

/* An earlier check could find an old failure of a unit that systemd is about to start again. */
#define FIRST_UNIT_CHECK_USEC (1500 * USEC_PER_MSEC)
#define UNIT_CHECK_INTERVAL_USEC (2 * USEC_PER_SEC)
#define UNIT_QUERY_TIMEOUT_USEC (2 * USEC_PER_SEC)
#define LOST_PINGS_MAX 2

/* systemd gives these exit statuses when it fails before the unit's program runs. */
enum {
    SYSTEMD_EXIT_EXEC = 203,
    SYSTEMD_EXIT_USER = 217,
    SYSTEMD_EXIT_NAMESPACE = 226,
};

static void fail_with_errno(Activation *activation, int code) {
    activation->result = ACTIVATION_FAILED;
    sd_bus_error_set_errno(&activation->error, code);
}

static int on_ping_reply(sd_bus_message *reply, void *userdata, sd_bus_error *unused);

static int send_ping(Activation *activation) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *ping = NULL;
    int r = sd_bus_message_new_method_call(activation->bus, &ping, BUS_NAME, BUS_PATH,
                                           "org.freedesktop.DBus.Peer", "Ping");
    if (r < 0)
        return r;

    activation->ping = sd_bus_slot_unref(activation->ping);
    return sd_bus_call_async(activation->bus, &activation->ping, ping, on_ping_reply, activation,
                             /* usec= */ UINT64_MAX);
}

static int on_ping_reply(sd_bus_message *reply, void *userdata, sd_bus_error *unused) {
    Activation *activation = userdata;
    (void)unused;
    if (activation->result != ACTIVATION_PENDING)
        return 0;

    const sd_bus_error *error = sd_bus_message_get_error(reply);
    if (!error) {
        activation->result = ACTIVATION_SUCCEEDED;
        return 0;
    }

    /* The ping may have gone to a service that was just exiting. Another one starts it again. */
    if (sd_bus_error_has_name(error, SD_BUS_ERROR_NO_REPLY) && activation->lost_pings < LOST_PINGS_MAX) {
        activation->lost_pings++;
        int r = send_ping(activation);
        if (r < 0)
            fail_with_errno(activation, r);
        return 0;
    }

    activation->result = ACTIVATION_FAILED;
    sd_bus_error_copy(&activation->error, error);
    return 0;
}

static int query_unit(Activation *activation, const char *interface, sd_bus_message_handler_t handler) {
    _cleanup_(sd_bus_message_unrefp) sd_bus_message *query = NULL;
    int r = sd_bus_message_new_method_call(activation->bus, &query, SYSTEMD_NAME, UNIT_PATH,
                                           "org.freedesktop.DBus.Properties", "GetAll");
    if (r < 0)
        return r;

    r = sd_bus_message_set_auto_start(query, false);
    if (r < 0)
        return r;

    r = sd_bus_message_append(query, "s", interface);
    if (r < 0)
        return r;

    activation->unit_query = sd_bus_slot_unref(activation->unit_query);
    return sd_bus_call_async(activation->bus, &activation->unit_query, query, handler, activation,
                             UNIT_QUERY_TIMEOUT_USEC);
}

/* Returns NULL for an error reply, such as the one of a machine without systemd. */
static const Value *read_properties(sd_bus_message *reply, Arena *arena) {
    const Value *results = NULL;
    if (sd_bus_message_get_error(reply) || wire_read(reply, arena, &results) < 0)
        return NULL;

    return value_at(results, 0);
}

static const char *explain_exit_status(int64_t status) {
    switch (status) {
    case SYSTEMD_EXIT_EXEC:
        return " (its program cannot be run)";
    case SYSTEMD_EXIT_USER:
        return " (its user does not exist)";
    case SYSTEMD_EXIT_NAMESPACE:
        return " (its sandbox cannot be set up)";
    default:
        return "";
    }
}

static int on_service_properties(sd_bus_message *reply, void *userdata, sd_bus_error *unused) {
    Activation *activation = userdata;
    (void)unused;
    if (activation->result != ACTIVATION_PENDING)
        return 0;

    _cleanup_(arena_done) Arena arena = {0};
    const Value *service = read_properties(reply, &arena);
    const char *result = text_or(value_get_string(service, "Result"), "status");
    int64_t status = value_get_integer(service, "ExecMainStatus");

    activation->result = ACTIVATION_FAILED;
    sd_bus_error_setf(&activation->error, SPAWN_ERROR_PREFIX "Failed",
                      "iccmatchd.service failed with %s %jd%s; 'systemctl status iccmatchd' says more", result,
                      (intmax_t)status, explain_exit_status(status));
    return 0;
}

static void schedule_unit_check(Activation *activation) {
    activation->unit_check_time = now_usec() + UNIT_CHECK_INTERVAL_USEC;
}

static int on_unit_properties(sd_bus_message *reply, void *userdata, sd_bus_error *unused) {
    Activation *activation = userdata;
    (void)unused;

    _cleanup_(arena_done) Arena arena = {0};
    const Value *unit = read_properties(reply, &arena);
    bool has_failed = streq(value_get_string(unit, "ActiveState"), "failed");
    bool has_job = value_as_integer(value_at(value_get(unit, "Job"), 0)) != 0;
    if (!has_failed || has_job) {
        schedule_unit_check(activation);
        return 0;
    }

    if (query_unit(activation, SYSTEMD_NAME ".Service", on_service_properties) < 0)
        schedule_unit_check(activation);
    return 0;
}

int activation_start(Activation *activation, sd_bus *bus, uint64_t deadline) {
    *activation = (Activation){
        .bus = bus,
        .unit_check_time = now_usec() + FIRST_UNIT_CHECK_USEC,
        .deadline = deadline,
    };
    return send_ping(activation);
}

void activation_done(Activation *activation) {
    sd_bus_slot_unref(activation->ping);
    sd_bus_slot_unref(activation->unit_query);
    sd_bus_error_free(&activation->error);
    *activation = (Activation){0};
}

ActivationResult activation_poll(Activation *activation) {
    if (activation->result != ACTIVATION_PENDING)
        return activation->result;

    uint64_t now = now_usec();
    if (now >= activation->deadline) {
        fail_with_errno(activation, -ETIMEDOUT);
        return activation->result;
    }

    if (activation->unit_check_time != 0 && now >= activation->unit_check_time) {
        activation->unit_check_time = 0;
        if (query_unit(activation, SYSTEMD_NAME ".Unit", on_unit_properties) < 0)
            schedule_unit_check(activation);
    }
    return ACTIVATION_PENDING;
}

uint64_t activation_next_time(const Activation *activation) {
    return earlier_time(activation->deadline, activation->unit_check_time);
}

bool activation_error_is_start_failure(const sd_bus_error *error) {
    return startswith(error->name, SPAWN_ERROR_PREFIX) || activation_error_is_from_systemd(error) ||
           streq(error->name, "org.freedesktop.DBus.Error.TimedOut");
}

bool activation_error_is_from_systemd(const sd_bus_error *error) {
    return startswith(error->name, SYSTEMD_NAME ".");
}
