#include "client/lib/private-daemon.h"

#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "base/clock.h"
#include "base/text.h"
#include "client/lib/descriptor.h"

/* Killing the daemon loses nothing: assignments are on the disk before each answer, and the index is a cache.
 */
#define STOP_TIMEOUT_USEC (10 * USEC_PER_SEC)
#define LOG_TAIL_SIZE 511

static int set_up_files(posix_spawn_file_actions_t *actions, int socket, int log_fd) {
    int code = posix_spawn_file_actions_adddup2(actions, socket, STDIN_FILENO);
    if (code != 0)
        return -code;

    code = posix_spawn_file_actions_adddup2(actions, socket, STDOUT_FILENO);
    if (code != 0)
        return -code;

    code = posix_spawn_file_actions_adddup2(actions, log_fd, STDERR_FILENO);
    if (code != 0)
        return -code;

    code = posix_spawn_file_actions_addclosefrom_np(actions, FIRST_OWN_FD);
    if (code != 0)
        return -code;

    return -posix_spawn_file_actions_addchdir_np(actions, "/");
}

/* In a session of its own, the daemon does not get the Ctrl-C that its host may be handling. */
static int set_up_signals(posix_spawnattr_t *attributes) {
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(attributes, &none);

    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_setsigdefault(attributes, &all);

    return -posix_spawnattr_setflags(attributes,
                                     POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
}

static Strings build_argv(Arena *arena, const PrivateDaemon *daemon) {
    Strings argv = {0};
    LIST_PUSH(arena, &argv, daemon->program);
    LIST_PUSH(arena, &argv, "--stdio");
    FOREACH (argument, &daemon->arguments)
        LIST_PUSH(arena, &argv, *argument);
    LIST_PUSH(arena, &argv, NULL);
    return argv;
}

/* Returns the process ID. */
static pid_t spawn_daemon(const PrivateDaemon *daemon, int socket, int log_fd) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings argv = build_argv(&arena, daemon);
    if (arena.failed || !argv.items)
        return -ENOMEM;

    /* glibc only clears these two, so initialising them cannot fail. */
    _cleanup_(posix_spawnattr_destroy) posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    _cleanup_(posix_spawn_file_actions_destroy) posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);

    int r = set_up_signals(&attributes);
    if (r < 0)
        return r;

    r = set_up_files(&actions, socket, log_fd);
    if (r < 0)
        return r;

    pid_t pid;
    int code = posix_spawn(&pid, daemon->program, &actions, &attributes, (char *const *)argv.items, environ);
    return code == 0 ? pid : -code;
}

static int start_on_socket(PrivateDaemon *daemon, int socket) {
    int log_fd = descriptor_move_above_stdio(memfd_create("iccmatchd-log", MFD_CLOEXEC));
    if (log_fd < 0)
        return log_fd;

    pid_t pid = spawn_daemon(daemon, socket, log_fd);
    if (pid < 0) {
        close(log_fd);
        return pid;
    }

    daemon->pid = pid;
    daemon->log_fd = log_fd;
    return 0;
}

int private_daemon_start(PrivateDaemon *daemon) {
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) < 0)
        return negative_errno();

    _cleanup_(closep) int daemon_end = descriptor_move_above_stdio(sockets[1]);
    int host_end = descriptor_move_above_stdio(sockets[0]);
    if (host_end < 0)
        return host_end;
    if (daemon_end < 0) {
        close(host_end);
        return daemon_end;
    }

    int r = start_on_socket(daemon, daemon_end);
    if (r < 0) {
        close(host_end);
        return r;
    }
    return host_end;
}

static void forget_process(PrivateDaemon *daemon) {
    if (daemon->pid > 0)
        close(daemon->log_fd);
    daemon->pid = 0;
}

static void wait_for_exit(pid_t pid) {
    while (waitpid(pid, NULL, 0) < 0 && errno == EINTR)
        continue;
}

/* Reaps the process if it has exited. The host may have reaped it already. */
static bool is_still_running(pid_t pid) {
    return waitpid(pid, NULL, WNOHANG) == 0;
}

/* Discards what the daemon still sends. Returns whether it has closed its end in time. */
static bool wait_for_end_of_file(int socket) {
    uint64_t deadline = now_usec() + STOP_TIMEOUT_USEC;

    for (uint64_t now = now_usec(); now < deadline; now = now_usec()) {
        struct pollfd readable = {.fd = socket, .events = POLLIN};
        if (poll(&readable, 1, (int)((deadline - now) / USEC_PER_MSEC) + 1) <= 0)
            continue;

        char discarded[4 * KIB];
        ssize_t size = recv(socket, discarded, sizeof discarded, MSG_DONTWAIT);
        if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
            return true;
    }
    return false;
}

void private_daemon_stop(PrivateDaemon *daemon, int socket) {
    if (daemon->pid <= 0)
        return;

    /* Closing would not do: a forked child of the host may hold the socket too. */
    shutdown(socket, SHUT_WR);

    /* A daemon whose socket is still open cannot have been reaped by the host, so the ID is still its own. */
    if (!wait_for_end_of_file(socket))
        kill(daemon->pid, SIGKILL);

    wait_for_exit(daemon->pid);
    forget_process(daemon);
}

void private_daemon_kill(PrivateDaemon *daemon) {
    if (daemon->pid > 0 && is_still_running(daemon->pid)) {
        kill(daemon->pid, SIGKILL);
        LIST_PUSH(&daemon->arena, &daemon->killed, daemon->pid);
    }
    forget_process(daemon);
}

void private_daemon_reap(PrivateDaemon *daemon) {
    size_t remaining = 0;
    FOREACH (pid, &daemon->killed)
        if (is_still_running(*pid))
            daemon->killed.items[remaining++] = *pid;
    daemon->killed.count = remaining;
}

void private_daemon_disown(PrivateDaemon *daemon) {
    forget_process(daemon);
    daemon->killed.count = 0;
}

void private_daemon_done(PrivateDaemon *daemon) {
    FOREACH (pid, &daemon->killed)
        wait_for_exit(*pid);
    arena_done(&daemon->arena);
}

const char *private_daemon_last_log_line(const PrivateDaemon *daemon, Arena *arena) {
    if (daemon->pid <= 0)
        return "";

    char tail[LOG_TAIL_SIZE + 1] = "";
    off_t size = lseek(daemon->log_fd, 0, SEEK_END);
    if (size <= 0 || pread(daemon->log_fd, tail, LOG_TAIL_SIZE, MAX(size - LOG_TAIL_SIZE, 0)) < 0)
        return "";

    Strings lines = strings_split(arena, tail, "\n");
    return lines.count > 0 ? lines.items[lines.count - 1] : "";
}
