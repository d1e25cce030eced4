#include "client/cups/filter/pipeline.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#include "base/file.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/ppd/filter-route.h"

#define GATHER_USEC 300

/* Of all pipelines, for the signal handler. */
static volatile sig_atomic_t cancelled, running[2 * PIPELINE_MAX];

static void on_cancel(int number) {
    cancelled = 1;
    for (size_t i = 0; i < ELEMENTSOF(running); i++)
        if (running[i] > 0)
            kill(running[i], number);
}

void pipeline_catch_cancel(void) {
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_cancel, .sa_flags = SA_RESTART}, NULL);
}

bool pipeline_is_cancelled(void) {
    return cancelled;
}

bool raster_pipe(int ends[static 2]) {
    if (pipe2(ends, O_CLOEXEC) < 0)
        return false;
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_SIZE);
    return true;
}

/* The kernel refuses the width to a user who has many such pipes. */
static bool pipe_is_wide(int fd) {
    return fcntl(fd, F_GETPIPE_SZ) >= (int)PIPE_SIZE;
}

int64_t relay(int input, int output) {
    uint8_t piece[64 * KIB];
    int64_t total = 0;
    ssize_t size;

    /* A renderer writes row by row, and waking up for each costs more than moving it. So rows are left to
     * gather, where the pipes hold enough for neither end to run dry meanwhile. */
    bool gather = pipe_is_wide(input) && pipe_is_wide(output);
    while ((size = splice(input, NULL, output, NULL, PIPE_SIZE, 0)) > 0) {
        total += size;
        if (gather && (size_t)size < PIPE_SIZE / 4)
            usleep(GATHER_USEC);
    }

    /* Not every descriptor can be spliced. */
    if (size < 0 && errno != EPIPE)
        while ((size = read(input, piece, sizeof piece)) > 0) {
            if (file_write_all(output, (Span){piece, (size_t)size}) < 0)
                return negative_errno();
            total += size;
        }
    return size < 0 ? negative_errno() : total;
}

static void replace_running(pid_t old, pid_t new) {
    for (size_t i = 0; i < ELEMENTSOF(running); i++)
        if (running[i] == old) {
            running[i] = new;
            return;
        }
}

static int become(const char *program, const Invocation *invocation, const char *file) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *argv[ELEMENTSOF(invocation->arguments) + 2] = {0};
    signal(SIGTERM, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    if (invocation->log > 0)
        dup2(invocation->log, STDERR_FILENO);
    if (invocation->silent) {
        setpgid(0, 0);
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    }
    FOREACH (setting, &invocation->environment) {
        const char *equals = strchrnul(*setting, '=');
        setenv(arena_strndup(&arena, *setting, (size_t)(equals - *setting)), equals + 1, /* overwrite= */ true);
    }
    memcpy(argv, invocation->arguments, sizeof invocation->arguments);
    argv[ELEMENTSOF(invocation->arguments)] = file;
    execv(filter_path(&arena, program), (char *const *)argv);
    cups_log("ERROR", "cannot run %s: %s", program, strerror(errno));
    return EXIT_FAILURE;
}

void pipeline_start(Pipeline *pipeline, const Invocation *invocation, int input, int output) {
    size_t count = MIN(pipeline->programs.count, (size_t)PIPELINE_MAX);
    /* Descriptors 3 and 4 are the backend's channels. */
    input = fcntl(input, F_DUPFD_CLOEXEC, 5);
    pipeline->failed = false;
    for (size_t i = 0; i < count && !cancelled && !pipeline->failed; i++) {
        int ends[2] = {-1, -1};
        pid_t child = i + 1 < count && pipe2(ends, O_CLOEXEC) < 0 ? -1 : fork();
        if (child == 0) {
            dup2(input, STDIN_FILENO);
            dup2(ends[1] >= 0 ? ends[1] : output, STDOUT_FILENO);
            _exit(become(pipeline->programs.items[i], invocation, i == 0 ? invocation->file : NULL));
        }
        pipeline->failed = child < 0;
        if (pipeline->failed)
            cups_log("ERROR", "cannot start a filter: %s", strerror(errno));
        else
            replace_running(0, pipeline->children[i] = child);
        closep(&input);
        closep(&ends[1]);
        input = ends[0];
    }
    closep(&input);
}

int pipeline_wait(Pipeline *pipeline, const char *level) {
    int result = pipeline->failed;
    for (size_t i = 0; i < PIPELINE_MAX && pipeline->children[i] > 0; i++) {
        const char *name = path_name(pipeline->programs.items[i]);
        int status = 0;
        waitpid(pipeline->children[i], &status, 0);
        replace_running(pipeline->children[i], 0);
        pipeline->children[i] = 0;

        /* A program that lost its reader is not the one at fault. One that was killed while the job goes on, as
         * when memory runs out, has left pages out. */
        int signal_number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
        bool killed = signal_number == SIGTERM || signal_number == SIGKILL;
        if (status == 0 || signal_number == SIGPIPE || (killed && cancelled))
            continue;

        if (level && signal_number != 0)
            cups_log(level, "%s %s signal %d", name, killed ? "was ended by" : "crashed on", signal_number);
        else if (level)
            cups_log(level, "%s stopped with status %d", name, WEXITSTATUS(status));
        if (result == EXIT_SUCCESS)
            result = WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
    }
    return result;
}

void pipeline_abandon(Pipeline *pipeline) {
    /* Silent programs lead a process group, which takes their own children along. */
    for (size_t i = 0; i < PIPELINE_MAX && pipeline->children[i] > 0; i++)
        if (kill(-pipeline->children[i], SIGKILL) < 0)
            kill(pipeline->children[i], SIGKILL);
    pipeline_wait(pipeline, NULL);
}
