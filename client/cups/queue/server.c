#include "client/cups/queue/server.h"

#include <limits.h>
#include <sys/stat.h>

#include "base/text.h"
#include "client/cups/ppd/libcups.h"

#define DEFAULT_SOCKET "/run/cups/cups.sock"
#define DEFAULT_PORT 631

bool server_is_socket(void) {
    return *cupsServer() == '/';
}

const char *server_address(void) {
    static _Thread_local char address[HTTP_MAX_HOST + sizeof ":65535"];
    if (server_is_socket() || ippPort() == DEFAULT_PORT)
        return cupsServer();

    snprintf(address, sizeof address, "%s:%d", cupsServer(), ippPort());
    return address;
}

static bool is_loopback(const char *host) {
    bool is_numeric = host[strspn(host, DECIMAL_DIGITS ".")] == '\0';
    return text_in_list(host, "localhost ::1 [::1]") || (is_numeric && startswith(host, "127."));
}

bool server_is_local(void) {
    char own_name[HOST_NAME_MAX + 1] = "";
    gethostname(own_name, sizeof own_name - 1);

    const char *host = cupsServer();
    return server_is_socket() || is_loopback(host) || strcaseeq(host, own_name);
}

int server_require_local(Error *err) {
    if (server_is_local())
        return 0;

    return error_set(
        err, -EREMOTE,
        "the CUPS server in use is %s, whose queues know only that machine's papers; run this there, "
        "or set CUPS_SERVER=" DEFAULT_SOCKET " for a queue of this machine",
        server_address());
}

bool server_is_default(void) {
    if (!server_is_socket())
        return server_is_local() && ippPort() == DEFAULT_PORT;

    struct stat chosen, usual;
    return stat(cupsServer(), &chosen) == 0 && stat(DEFAULT_SOCKET, &usual) == 0 &&
           chosen.st_dev == usual.st_dev && chosen.st_ino == usual.st_ino;
}

void server_use_default(void) {
    cupsSetServer(access(DEFAULT_SOCKET, F_OK) == 0 ? DEFAULT_SOCKET : "localhost:631");
}

bool device_is_print_server(const char *uri) {
    bool is_ipp = startswith(uri, "ipp") || startswith(uri, "http") || startswith(uri, "dnssd");
    if (!is_ipp)
        return false;

    const char *scheme_end = strstr(uri, "://");
    if (!scheme_end)
        return false;

    /* The address of a queue that CUPS has found on the network has the path "/cups". */
    const char *path = strchr(scheme_end + strlen("://"), '/');
    bool is_discovered_queue = streq(path, "/cups") || startswith(path, "/cups?");
    return is_discovered_queue || startswith(path, "/printers/") || startswith(path, "/classes/");
}
