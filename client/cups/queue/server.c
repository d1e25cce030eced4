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

bool server_is_local(void) {
    char own[HOST_NAME_MAX + 1] = "";
    const char *name = cupsServer();
    gethostname(own, sizeof own - 1);

    bool is_loopback = text_in_list(name, "localhost ::1 [::1]") ||
                       (startswith(name, "127.") && !name[strspn(name, "0123456789.")]);
    return server_is_socket() || is_loopback || strcaseeq(name, own);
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
    struct stat chosen, usual;
    if (!server_is_socket())
        return server_is_local() && ippPort() == DEFAULT_PORT;

    return stat(cupsServer(), &chosen) == 0 && stat(DEFAULT_SOCKET, &usual) == 0 &&
           chosen.st_dev == usual.st_dev && chosen.st_ino == usual.st_ino;
}

void server_use_default(void) {
    cupsSetServer(access(DEFAULT_SOCKET, F_OK) == 0 ? DEFAULT_SOCKET : "localhost:631");
}

bool device_is_print_server(const char *uri) {
    const char *host = uri ? strstr(uri, "://") : NULL;
    const char *path = host ? strchr(host + strlen("://"), '/') : NULL;
    bool is_ipp = startswith(uri, "ipp") || startswith(uri, "http") || startswith(uri, "dnssd");
    /* That is how CUPS writes the address of a queue that it has found on the network. */
    bool is_discovered_queue = streq(path, "/cups") || startswith(path, "/cups?");
    return is_ipp && (is_discovered_queue || startswith(path, "/printers/") || startswith(path, "/classes/"));
}
