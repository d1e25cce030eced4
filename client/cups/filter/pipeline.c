#include "client/cups/filter/pipeline.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/text.h"
#include "client/cups/filter/pipes.h"
#include "client/cups/ppd/filter-route.h"

/* These are for the signal handler. At most two pipelines run at once. */
static volatile sig_atomic_t cancelled;
static volatile sig_atomic_t running[2 * PIPELINE_MAX];

void invocation_add_options(Arena *arena, Invocation *invocation, const char *options) {
    if (!isempty(options))
        invocation->options = arena_printf(arena, "%s %s", invocation->options, options);
}

void invocation_set_variable(Arena *arena, Invocation *invocation, const char *name, const char *value) {
    Strings environment = {0};
    FOREACH (setting, &invocation->environment)
        LIST_PUSH(arena, &environment, *setting);

    LIST_PUSH(arena, &environment, arena_printf(arena, "%s=%s", name, value));
    invocation->environment = environment;
}

static void on_cancel(int signal_number) {
    cancelled = 1;
    for (size_t i = 0; i < ELEMENTSOF(running); i++)
        if (running[i] > 0)
            kill(running[i], signal_number);
}

void pipeline_catch_cancel(void) {
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_cancel, .sa_flags = SA_RESTART}, NULL);
}

bool pipeline_is_cancelled(void) {
    return cancelled;
}

/* A free place in the list of running children holds 0. */
static void replace_running(pid_t old, pid_t new) {
    for (size_t i = 0; i < ELEMENTSOF(running); i++)
        if (running[i] == old) {
            running[i] = new;
            return;
        }
}

/* This runs in the child, and returns only if the program cannot be run. */
static void execute(const char *program, const Invocation *invocation, const char *file) {
    signal(SIGTERM, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);

    if (invocation->log > 0)
        dup2(invocation->log, STDERR_FILENO);
    if (invocation->silent) {
        setpgid(0, 0);
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    }

    _cleanup_(arena_done) Arena arena = {0};
    FOREACH (setting, &invocation->environment) {
        const char *equals = strchrnul(*setting, '=');
        setenv(arena_strndup(&arena, *setting, (size_t)(equals - *setting)), equals + 1, /* overwrite= */ true);
    }

    const char *const argv[] = {invocation->queue,
                                invocation->job_id,
                                invocation->user,
                                invocation->title,
                                invocation->copies,
                                invocation->options,
                                file,
                                NULL};
    execv(filter_path(&arena, program), (char *const *)argv);
    cups_log(LEVEL_ERROR, "cannot run %s: %s", program, strerror(errno));
}

/* Starts the program at this position. Returns what the next one reads from, or -1 if there is none. */
static int start_program(Pipeline *pipeline, size_t position, bool is_last, const Invocation *invocation,
                         int input, int output) {
    int ends[2] = {-1, -1};
    bool has_output = is_last || pipe2(ends, O_CLOEXEC) == 0;

    pid_t child = has_output ? fork() : -1;
    if (child == 0) {
        dup2(input, STDIN_FILENO);
        dup2(is_last ? output : ends[1], STDOUT_FILENO);
        execute(pipeline->programs.items[position], invocation, position == 0 ? invocation->file : NULL);
        _exit(EXIT_FAILURE);
    }

    if (child < 0) {
        cups_log(LEVEL_ERROR, "cannot start a filter: %s", strerror(errno));
        pipeline->failed = true;
    } else {
        pipeline->children[position] = child;
        replace_running(0, child);
    }

    closep(&ends[1]);
    return ends[0];
}

void pipeline_start(Pipeline *pipeline, const Invocation *invocation, int input, int output) {
    size_t count = MIN(pipeline->programs.count, (size_t)PIPELINE_MAX);
    int next_input = descriptor_copy(input);
    pipeline->failed = false;

    for (size_t i = 0; i < count && !cancelled && !pipeline->failed; i++) {
        _cleanup_(closep) int own_input = next_input;
        next_input = start_program(pipeline, i, /* is_last= */ i + 1 == count, invocation, own_input, output);
    }
    closep(&next_input);
}

/* Takes what waitpid() has given, logs a failure, and returns the exit status for cupsd. */
static int judge_exit(const char *program, int status, CupsLogLevel level) {
    if (!WIFSIGNALED(status)) {
        if (status != 0)
            cups_log(level, "%s stopped with status %d", program, WEXITSTATUS(status));
        return WEXITSTATUS(status);
    }

    /* A program that lost its reader is not the one at fault. One that was killed while the job goes on, as
     * when memory runs out, has left pages out. */
    int signal_number = WTERMSIG(status);
    bool was_killed = signal_number == SIGTERM || signal_number == SIGKILL;
    if (signal_number == SIGPIPE || (was_killed && cancelled))
        return EXIT_SUCCESS;

    cups_log(level, "%s %s signal %d", program, was_killed ? "was ended by" : "crashed on", signal_number);
    return EXIT_FAILURE;
}

int pipeline_wait(Pipeline *pipeline, CupsLogLevel level) {
    int result = pipeline->failed ? EXIT_FAILURE : EXIT_SUCCESS;

    for (size_t i = 0; i < PIPELINE_MAX && pipeline->children[i] > 0; i++) {
        int status = 0;
        waitpid(pipeline->children[i], &status, 0);
        replace_running(pipeline->children[i], 0);
        pipeline->children[i] = 0;

        int own_result = judge_exit(path_name(pipeline->programs.items[i]), status, level);
        if (result == EXIT_SUCCESS)
            result = own_result;
    }
    return result;
}

void pipeline_abandon(Pipeline *pipeline) {
    /* Silent programs lead a process group, which takes their own children along. */
    for (size_t i = 0; i < PIPELINE_MAX && pipeline->children[i] > 0; i++)
        if (kill(-pipeline->children[i], SIGKILL) < 0)
            kill(pipeline->children[i], SIGKILL);

    pipeline_wait(pipeline, LEVEL_SILENT);
}
