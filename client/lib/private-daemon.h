/* Runs iccmatchd as a child process, which shares no signals, descriptors or folder with its host. */
#pragma once

#include <sys/types.h>

#include "base/arena.h"

typedef struct PrivateDaemon {
    Arena arena;
    const char *program;
    Strings arguments;
    pid_t pid;          /* 0 unless it was started */
    int log_fd;         /* its standard error, while pid is set */
    LIST(pid_t) killed; /* earlier daemons that have not been reaped yet */
} PrivateDaemon;

/* Returns the socket that leads to the daemon. Does not wait for the daemon to get ready. */
int private_daemon_start(PrivateDaemon *daemon);
/* Asks the daemon to exit, and blocks while it writes its index. */
void private_daemon_stop(PrivateDaemon *daemon, int socket);
/* Ends the daemon without blocking. private_daemon_reap() collects it later. */
void private_daemon_kill(PrivateDaemon *daemon);
/* Collects the killed daemons that have exited, without blocking. */
void private_daemon_reap(PrivateDaemon *daemon);
/* Lets go of the daemons in a forked copy of the host, whose children they are not. */
void private_daemon_disown(PrivateDaemon *daemon);
/* Waits for the killed daemons, and frees the settings. */
void private_daemon_done(PrivateDaemon *daemon);

/* Returns the last line that the daemon has printed, or "". */
const char *private_daemon_last_log_line(const PrivateDaemon *daemon, Arena *arena);
