#include "client/lib/service-error.h"

#include "base/text.h"
#include "client/lib/activation.h"

static const char *const service_names[] = {
    [ICCMATCH_SERVICE_ANY] = "the iccmatch service",
    [ICCMATCH_SERVICE_SYSTEM] = "the system's iccmatch service",
    [ICCMATCH_SERVICE_USER] = "the user's iccmatch service",
    [ICCMATCH_SERVICE_PRIVATE] = "the private iccmatchd",
};

static int code_of_bus_error(const sd_bus_error *bus_error) {
    /* NoReply stands both for a late reply and for one that will never come. The library keeps its own
     * deadlines and gives sd-bus none, so here it means that the service or the bus has gone. A bus that is
     * configured with a reply_timeout sends it too, with no sign but the wording, and is taken the same way. */
    if (sd_bus_error_has_name(bus_error, SD_BUS_ERROR_NO_REPLY))
        return -ECONNRESET;

    return wire_error_code(bus_error);
}

static int describe_stop(const char *name, const PrivateDaemon *daemon, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *last_line = text_printable(&arena, private_daemon_last_log_line(daemon, &arena));
    if (isempty(last_line))
        return error_set(err, -ECONNRESET, "%s has stopped", name);

    return error_set(err, -ECONNRESET, "%s has stopped: %s", name, last_line);
}

int service_error_describe(IccmatchService service, const PrivateDaemon *daemon, int code,
                           const sd_bus_error *bus_error, Error *err) {
    const char *name = service_names[service];
    if (bus_error && activation_error_is_start_failure(bus_error))
        return error_set(err, -EIO, "%s cannot start: %s", name, text_or(bus_error->message, bus_error->name));

    if (bus_error)
        code = code_of_bus_error(bus_error);

    if (code == -EHOSTUNREACH || code == -ENXIO)
        return error_set(err, code, "%s is not running", name);
    if (code == -ETIMEDOUT)
        return error_set(err, code, "%s did not answer in time", name);
    if (code == -ECONNRESET || code == -ENOTCONN || code == -EPIPE)
        return describe_stop(name, daemon, err);

    if (sd_bus_error_has_name(bus_error, SD_BUS_ERROR_UNKNOWN_METHOD))
        return error_set(err, code, "%s is older than this program; restart it", name);
    if (bus_error && bus_error->message)
        return error_set(err, code, "%s", bus_error->message);
    return error_set(err, code, "cannot reach %s: %s", name, strerror(-code));
}
