/* Finding or starting the service. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "base/clock.h"
#include "base/text.h"
#include "client/lib/internal.h"

_public_ int iccmatch_client_new(IccmatchService service, IccmatchClient **ret) {
    if (service > ICCMATCH_SERVICE_PRIVATE)
        return -EINVAL;
    IccmatchClient *client = malloc(sizeof *client);
    if (!client)
        return -ENOMEM;
    *client =
        (IccmatchClient){.service = service, .daemon = BINDIR "/iccmatchd", .timeout_usec = 30 * USEC_PER_SEC};
    *ret = client;
    return 0;
}

_public_ void iccmatch_client_free(IccmatchClient *client) {
    if (!client)
        return;
    sd_bus_close_unref(client->bus);
    /* It ends when its connection does, after writing its index. */
    while (client->child > 0 && waitpid(client->child, NULL, 0) < 0 && errno == EINTR)
        continue;
    arena_done(&client->arena);
    free(client);
}

_public_ int iccmatch_client_set(IccmatchClient *client, IccmatchSetting setting, const char *value) {
    static const char *const options[] = {"--dir", "--state", "--config", "--no-index"};
    bool needs_value = setting != ICCMATCH_SETTING_NO_INDEX;
    if (client->bus || setting > ICCMATCH_SETTING_DAEMON || (needs_value && isempty(value)))
        return error_set(&client->error, -EINVAL,
                         "a setting needs a value, and must be made before connecting");
    if (setting == ICCMATCH_SETTING_DAEMON) {
        client->daemon = arena_strdup(&client->arena, value);
        return arena_check(&client->arena, &client->error);
    }
    if (client->service == ICCMATCH_SERVICE_SYSTEM || client->service == ICCMATCH_SERVICE_USER)
        return error_set(&client->error, -EINVAL, "%s is for a private daemon, not for a running service",
                         options[setting]);
    client->service = ICCMATCH_SERVICE_PRIVATE;
    LIST_PUSH(&client->arena, &client->daemon_arguments,
              needs_value ? arena_printf(&client->arena, "%s=%s", options[setting], value) : options[setting]);
    return arena_check(&client->arena, &client->error);
}

_public_ void iccmatch_client_set_timeout(IccmatchClient *client, uint32_t milliseconds) {
    client->timeout_usec = MAX(milliseconds, 1) * USEC_PER_MSEC;
}

_public_ IccmatchService iccmatch_client_service(const IccmatchClient *client) {
    return client->service;
}

_public_ const char *iccmatch_client_error(const IccmatchClient *client) {
    return client->error.message;
}

const char *client_destination(const IccmatchClient *client) {
    return client->service == ICCMATCH_SERVICE_PRIVATE ? NULL : BUS_NAME;
}

int client_fail(IccmatchClient *client, int code, const sd_bus_error *error) {
    static const char *const names[] = {"", "the system's iccmatch service", "the user's iccmatch service",
                                        "the private iccmatchd"};
    const char *name = names[client->service];
    if (error && sd_bus_error_is_set(error))
        code = wire_error_code(error);
    if (code == -EHOSTUNREACH || code == -ENXIO)
        return error_set(&client->error, code, "%s is not running", name);
    if (code == -ETIMEDOUT)
        return error_set(&client->error, code, "%s did not answer in time", name);
    if (code == -ECONNRESET || code == -ENOTCONN || code == -EPIPE)
        return error_set(&client->error, code, "%s has stopped", name);
    if (error && error->message)
        return error_set(&client->error, code, "%s", error->message);
    return error_set(&client->error, code, "cannot reach %s: %s", name, strerror(-code));
}

static int spawn_daemon(IccmatchClient *client, int socket) {
    size_t count = client->daemon_arguments.count;
    const char **argv = arena_alloc(&client->arena, count + 3, sizeof *argv);
    posix_spawn_file_actions_t actions;
    if (!argv || posix_spawn_file_actions_init(&actions) != 0)
        return -ENOMEM;
    argv[0] = client->daemon;
    argv[1] = "--stdio";
    for (size_t i = 0; i < count; i++)
        argv[i + 2] = client->daemon_arguments.items[i];
    int code = posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    if (code == 0)
        code = posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    if (code == 0)
        code = posix_spawn(&client->child, client->daemon, &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    return -code;
}

static int connect_private(IccmatchClient *client) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    int sockets[2];
    client->service = ICCMATCH_SERVICE_PRIVATE;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) < 0)
        return client_fail(client, negative_errno(), NULL);
    int r = spawn_daemon(client, sockets[1]);
    close(sockets[1]);
    if (r >= 0)
        r = sd_bus_new(&bus);
    if (r >= 0)
        r = sd_bus_set_fd(bus, sockets[0], sockets[0]);
    if (r < 0)
        close(sockets[0]);
    else
        r = sd_bus_start(bus);
    if (r < 0)
        return error_set(&client->error, -ECHILD, "cannot start %s: %s", client->daemon, strerror(-r));
    client->bus = TAKE(bus);
    return 0;
}

static int connect_bus(IccmatchClient *client, IccmatchService service, bool probe) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    int r = service == ICCMATCH_SERVICE_USER ? sd_bus_open_user(&bus) : sd_bus_open_system(&bus);
    if (r >= 0)
        r = sd_bus_set_method_call_timeout(bus, client->timeout_usec);
    if (r >= 0 && probe)
        r = sd_bus_call_method(bus, BUS_NAME, BUS_PATH, "org.freedesktop.DBus.Peer", "Ping", NULL, NULL, NULL);
    /* A service that is there but stalled must not be replaced by one with other assignments. */
    if (r < 0 && probe && r != -ETIMEDOUT)
        return -ENXIO;
    client->service = service;
    if (r < 0)
        return client_fail(client, r == -ENOENT ? -ENXIO : r, NULL);
    client->bus = TAKE(bus);
    return 0;
}

_public_ int iccmatch_client_connect(IccmatchClient *client) {
    if (client->bus)
        return 0;
    if (client->service == ICCMATCH_SERVICE_PRIVATE)
        return connect_private(client);
    if (client->service != ICCMATCH_SERVICE_ANY)
        return connect_bus(client, client->service, /* probe= */ false);
    int r = connect_bus(client, ICCMATCH_SERVICE_USER, /* probe= */ true);
    if (r == -ENXIO)
        r = connect_bus(client, ICCMATCH_SERVICE_SYSTEM, /* probe= */ true);
    return r == -ENXIO ? connect_private(client) : r;
}
