#include "client/lib/connection.h"

#include <poll.h>
#include <sys/epoll.h>

#include "base/clock.h"
#include "client/lib/descriptor.h"
#include "client/lib/service-error.h"

#define DEFAULT_TIMEOUT_USEC (30 * USEC_PER_SEC)
#define REAP_INTERVAL_USEC (100 * USEC_PER_MSEC)

void connection_init(Connection *connection, IccmatchService service) {
    *connection = (Connection){
        .service = service,
        .timeout_usec = DEFAULT_TIMEOUT_USEC,
        .daemon.program = BINDIR "/iccmatchd",
        .socket = -1,
        .owner = getpid(),
        .epoll_fd = -1,
    };
}

static int describe_error(const Connection *connection, int code, const sd_bus_error *bus_error, Error *err) {
    return service_error_describe(connection->candidate, &connection->daemon, code, bus_error, err);
}

static void close_socket(Connection *connection) {
    if (connection->state == CONNECTION_CLOSED)
        return;

    /* Closing alone would leave the socket in the epoll instance while a forked child holds it. */
    if (connection->epoll_fd >= 0)
        epoll_ctl(connection->epoll_fd, EPOLL_CTL_DEL, connection->socket, NULL);

    private_daemon_kill(&connection->daemon);
    activation_done(&connection->activation);
    connection->bus = sd_bus_close_unref(connection->bus);
    close(connection->socket);

    connection->socket = -1;
    connection->state = CONNECTION_CLOSED;
    connection->close_count++;
}

void connection_done(Connection *connection) {
    connection_reset_after_fork(connection);
    private_daemon_stop(&connection->daemon, connection->socket);
    close_socket(connection);

    closep(&connection->epoll_fd);
    private_daemon_done(&connection->daemon);
}

static int add_socket_to_epoll(const Connection *connection) {
    if (connection->epoll_fd < 0 || connection->socket < 0)
        return 0;

    struct epoll_event event = {.events = EPOLLIN};
    if (epoll_ctl(connection->epoll_fd, EPOLL_CTL_ADD, connection->socket, &event) < 0)
        return negative_errno();
    return 0;
}

/* Takes over the bus, even on failure. */
static int attach_bus(Connection *connection, sd_bus *bus, ConnectionState state) {
    int socket = descriptor_duplicate(sd_bus_get_fd(bus));
    if (socket < 0) {
        sd_bus_close_unref(bus);
        return socket;
    }

    connection->bus = bus;
    connection->socket = socket;
    connection->state = state;
    connection->was_opened = true;

    int r = add_socket_to_epoll(connection);
    if (r < 0)
        close_socket(connection);
    return r;
}

/* Takes over the socket, even on failure. */
static int attach_daemon_socket(Connection *connection, int socket) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    int r = sd_bus_new(&bus);
    if (r >= 0)
        r = sd_bus_set_fd(bus, socket, socket);
    if (r < 0) {
        close(socket);
        return r;
    }

    r = sd_bus_start(bus);
    if (r < 0)
        return r;

    return attach_bus(connection, TAKE(bus), CONNECTION_REACHED);
}

static int open_private_daemon(Connection *connection, Error *err) {
    connection->service = ICCMATCH_SERVICE_PRIVATE;
    connection->candidate = ICCMATCH_SERVICE_PRIVATE;

    int socket = private_daemon_start(&connection->daemon);
    int r = socket < 0 ? socket : attach_daemon_socket(connection, socket);
    if (r >= 0)
        return 0;

    private_daemon_kill(&connection->daemon);
    return error_set(err, -ECHILD, "cannot start %s: %s", connection->daemon.program, strerror(-r));
}

/* sd-bus connects a non-blocking socket here, and leaves authentication and Hello to sd_bus_process(). */
static int open_bus(Connection *connection, IccmatchService service, Error *err) {
    connection->candidate = service;

    sd_bus *bus = NULL;
    int r = service == ICCMATCH_SERVICE_USER ? sd_bus_open_user(&bus) : sd_bus_open_system(&bus);
    bool has_no_bus = r == -ENOENT || r == -ECONNREFUSED || r == -ENOMEDIUM;
    if (has_no_bus)
        return describe_error(connection, -ENXIO, NULL, err);
    if (r < 0)
        return describe_error(connection, r, NULL, err);

    sd_bus_set_method_call_timeout(bus, connection->timeout_usec);
    r = attach_bus(connection, bus, CONNECTION_OPEN);
    if (r < 0)
        return describe_error(connection, r, NULL, err);
    return 0;
}

static int start_activation(Connection *connection, Error *err) {
    int r = activation_start(&connection->activation, connection->bus, now_usec() + connection->timeout_usec);
    if (r < 0)
        return describe_error(connection, r, NULL, err);

    connection->state = CONNECTION_ACTIVATING;
    return 0;
}

static int activate_on_new_bus(Connection *connection, IccmatchService service, Error *err) {
    int r = open_bus(connection, service, err);
    if (r < 0)
        return r;

    r = start_activation(connection, err);
    if (r < 0)
        close_socket(connection);
    return r;
}

static int try_system_then_private(Connection *connection, Error *err) {
    int r = activate_on_new_bus(connection, ICCMATCH_SERVICE_SYSTEM, err);
    if (r == -ENXIO)
        return open_private_daemon(connection, err);

    if (r < 0)
        connection->service = ICCMATCH_SERVICE_SYSTEM;
    return r;
}

int connection_open(Connection *connection, Error *err) {
    if (connection->state != CONNECTION_CLOSED)
        return 0;

    if (connection->service == ICCMATCH_SERVICE_PRIVATE)
        return open_private_daemon(connection, err);
    if (connection->service != ICCMATCH_SERVICE_ANY)
        return open_bus(connection, connection->service, err);

    if (activate_on_new_bus(connection, ICCMATCH_SERVICE_USER, err) >= 0)
        return 0;
    return try_system_then_private(connection, err);
}

int connection_activate(Connection *connection, Error *err) {
    int r = connection_open(connection, err);
    if (r < 0)
        return r;

    if (connection->state == CONNECTION_OPEN)
        return start_activation(connection, err);
    return 0;
}

/* Returns whether a failed activation shows that the candidate has no service for us at all. A service that is
 * there but stalled or broken must not be replaced by one with other assignments. */
static bool is_service_absent(const Connection *connection, int code, const sd_bus_error *bus_error) {
    if (code == -EHOSTUNREACH)
        return true;
    if (connection->candidate != ICCMATCH_SERVICE_USER || code == -ETIMEDOUT)
        return false;

    /* Another user's session bus turns us away, and a user may have masked their own service. */
    return sd_bus_is_ready(connection->bus) <= 0 || activation_error_is_from_systemd(bus_error);
}

/* Goes on to the next candidate if that is allowed, and otherwise fails. */
static int handle_activation_failure(Connection *connection, const sd_bus_error *bus_error, Error *err) {
    int r = describe_error(connection, -EIO, bus_error, err);

    if (connection->service == ICCMATCH_SERVICE_ANY && is_service_absent(connection, r, bus_error)) {
        close_socket(connection);
        if (connection->candidate == ICCMATCH_SERVICE_USER)
            return try_system_then_private(connection, err);
        return open_private_daemon(connection, err);
    }

    activation_done(&connection->activation);
    connection->service = connection->candidate;
    connection->state = CONNECTION_OPEN;
    return r;
}

static int handle_lost_socket(Connection *connection, int code, Error *err) {
    int r;

    if (connection->state == CONNECTION_ACTIVATING) {
        _cleanup_(sd_bus_error_free) sd_bus_error bus_error = SD_BUS_ERROR_NULL;
        sd_bus_error_set_errno(&bus_error, code);
        r = handle_activation_failure(connection, &bus_error, err);
    } else {
        /* sd-bus gives up by itself on a peer that does not answer the handshake. */
        r = describe_error(connection, code == -ETIMEDOUT ? code : -ECONNRESET, NULL, err);
    }

    if (r < 0)
        close_socket(connection);
    return r;
}

static int advance_activation(Connection *connection, Error *err) {
    ActivationResult result = activation_poll(&connection->activation);
    if (result == ACTIVATION_PENDING)
        return 0;
    if (result == ACTIVATION_FAILED)
        return handle_activation_failure(connection, &connection->activation.error, err);

    activation_done(&connection->activation);
    connection->service = connection->candidate;
    connection->state = CONNECTION_REACHED;
    return 0;
}

/* Returns 1 if there was something to do, and 0 if not. */
static int drain_bus(sd_bus *bus) {
    bool progressed = false;

    for (;;) {
        int r = sd_bus_process(bus, NULL);
        if (r < 0)
            return r;

        /* A bus that is closing fails one call at a time, with a result of 0, before it gives its error. */
        if (r == 0 && sd_bus_is_open(bus) > 0)
            return progressed;
        progressed = true;
    }
}

int connection_process(Connection *connection, Error *err) {
    private_daemon_reap(&connection->daemon);
    if (connection->state == CONNECTION_CLOSED)
        return 0;

    bool was_in_handshake = sd_bus_is_ready(connection->bus) <= 0;
    int r = drain_bus(connection->bus);
    if (r < 0)
        return handle_lost_socket(connection, r, err);
    if (connection->state != CONNECTION_ACTIVATING)
        return 0;

    /* The ping leaves only after the handshake, which waits for the host. A slow host is no stalled service. */
    if (was_in_handshake && r > 0)
        connection->activation.deadline = now_usec() + connection->timeout_usec;

    return advance_activation(connection, err);
}

bool connection_is_ready(const Connection *connection) {
    /* Until the handshake is over, sd-bus would block to send a message that carries a descriptor. */
    return connection->state == CONNECTION_REACHED && sd_bus_is_ready(connection->bus) > 0;
}

bool connection_has_hung_up(const Connection *connection) {
    if (connection->state == CONNECTION_CLOSED)
        return false;

    struct pollfd hang_up = {.fd = connection->socket, .events = POLLRDHUP};
    return sd_bus_is_open(connection->bus) <= 0 || poll(&hang_up, 1, 0) > 0;
}

const char *connection_destination(const Connection *connection) {
    return connection->candidate == ICCMATCH_SERVICE_PRIVATE ? NULL : BUS_NAME;
}

int connection_handle_call_error(Connection *connection, int code, const sd_bus_error *bus_error, Error *err) {
    int r = describe_error(connection, code, bus_error, err);

    bool has_left_bus = r == -ECONNRESET && connection->candidate != ICCMATCH_SERVICE_PRIVATE;
    if (has_left_bus && connection->state == CONNECTION_REACHED)
        connection->state = CONNECTION_OPEN;
    return r;
}

/* A forked child shares its parent's epoll instance, so it gets one of its own under the same number. */
static void replace_inherited_epoll(Connection *connection) {
    if (connection->epoll_fd < 0)
        return;

    _cleanup_(closep) int replacement = epoll_create1(EPOLL_CLOEXEC);
    if (replacement < 0 || dup3(replacement, connection->epoll_fd, O_CLOEXEC) < 0) {
        close(connection->epoll_fd);
        connection->epoll_fd = -1;
    }
}

bool connection_reset_after_fork(Connection *connection) {
    pid_t pid = getpid();
    if (connection->owner == pid)
        return false;

    private_daemon_disown(&connection->daemon);
    replace_inherited_epoll(connection);
    close_socket(connection);

    connection->owner = pid;
    connection->was_opened = false;
    return true;
}

static uint64_t next_time_of_bus(sd_bus *bus) {
    uint64_t time;
    if (sd_bus_get_timeout(bus, &time) < 0 || time == 0)
        return now_usec();

    return time == UINT64_MAX ? 0 : time;
}

uint64_t connection_next_time(const Connection *connection) {
    uint64_t time = 0;

    if (connection->daemon.killed.count > 0)
        time = now_usec() + REAP_INTERVAL_USEC;
    if (connection->state != CONNECTION_CLOSED)
        time = earlier_time(time, next_time_of_bus(connection->bus));
    if (connection->state == CONNECTION_ACTIVATING)
        time = earlier_time(time, activation_next_time(&connection->activation));
    return time;
}

static short wanted_poll_events(const Connection *connection) {
    if (connection->state == CONNECTION_CLOSED)
        return 0;

    int events = sd_bus_get_events(connection->bus);
    return (short)MAX(events, 0);
}

static int create_epoll(Connection *connection) {
    int fd = descriptor_move_above_stdio(epoll_create1(EPOLL_CLOEXEC));
    if (fd < 0)
        return fd;

    connection->epoll_fd = fd;
    int r = add_socket_to_epoll(connection);
    if (r < 0) {
        close(fd);
        connection->epoll_fd = -1;
    }
    return r;
}

int connection_poll_fd(Connection *connection, Error *err) {
    if (connection->epoll_fd < 0) {
        int r = create_epoll(connection);
        if (r < 0)
            return describe_error(connection, r, NULL, err);
    }
    if (connection->state == CONNECTION_CLOSED)
        return connection->epoll_fd;

    short wanted = wanted_poll_events(connection);
    struct epoll_event event = {0};
    if (wanted & POLLIN)
        event.events |= EPOLLIN;
    if (wanted & POLLOUT)
        event.events |= EPOLLOUT;

    epoll_ctl(connection->epoll_fd, EPOLL_CTL_MOD, connection->socket, &event);
    return connection->epoll_fd;
}

int connection_wait(const Connection *connection, int timeout_ms, Error *err) {
    struct pollfd socket = {.fd = connection->socket, .events = wanted_poll_events(connection)};
    if (poll(&socket, 1, timeout_ms) >= 0)
        return 0;

    int code = negative_errno();
    return error_set(err, code, "%s", strerror(-code));
}
