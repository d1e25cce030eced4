#include "client/render/picture-task.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/text.h"

_Static_assert(sizeof(PictureTask) <= PIPE_BUF, "a task is written before anything reads it");

static int find_program(Arena *arena, const char **ret, Error *err) {
    if (!HAVE_VIPS)
        return error_set(err, -ENOPKG, "this iccmatch was built without libvips");

    *ret = text_or(path_beside_program(arena, PICTURE_PROGRAM), PKGLIBEXECDIR "/" PICTURE_PROGRAM);
    if (access(*ret, X_OK) < 0)
        return error_set(err, -ENOPKG, "%s is not installed (on Debian it is in iccmatch-pictures)", *ret);
    return 0;
}

int picture_task_check_program(Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *program;
    return find_program(&arena, &program, err);
}

/* Returns 0 or a positive errno, as posix_spawn() does. What libraries print there is of no use to anyone. */
static int spawn(const char *const argv[], int task, int report, int result, pid_t *ret) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, task, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, report, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (result >= 0)
        posix_spawn_file_actions_adddup2(&actions, result, PICTURE_RESULT_FD);

    int r = posix_spawn(ret, argv[0], &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    return r;
}

/* Returns the end of a pipe from which the task can be read. */
static int pipe_with_task(const PictureTask *task, Error *err) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) < 0)
        return error_errno(err, "make", "a pipe");

    file_write_all(ends[1], (Span){(const uint8_t *)task, sizeof *task});
    close(ends[1]);
    return ends[0];
}

int picture_task_start(const PictureTask *task, const char *path, const char *folder, int result,
                       PictureRun *ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *program;
    int r = find_program(&arena, &program, err);
    if (r < 0)
        return r;

    _cleanup_(closep) int input = pipe_with_task(task, err);
    if (input < 0)
        return input;

    int report[2];
    if (pipe2(report, O_CLOEXEC) < 0)
        return error_errno(err, "make", "a pipe");

    r = spawn((const char *const[]){program, path, folder, NULL}, input, report[1], result, &ret->child);
    close(report[1]);
    if (r != 0) {
        close(report[0]);
        return error_set(err, -ECHILD, "cannot run %s: %s", program, strerror(r));
    }

    ret->report = report[0];
    return 0;
}

int picture_task_finish(const PictureRun *run, PictureReport *ret, Error *err) {
    _cleanup_(fclosep) FILE *file = fdopen(run->report, "r");
    bool is_whole = file && fread(ret, sizeof *ret, 1, file) == 1;

    int status = 0;
    waitpid(run->child, &status, 0);
    if (!is_whole && WIFSIGNALED(status))
        return error_set(err, -EIO, "its decoder was ended by signal %d; the file may be damaged",
                         WTERMSIG(status));
    if (!is_whole)
        return error_set(err, -EIO, PICTURE_PROGRAM " stopped with status %d", WEXITSTATUS(status));

    *err = ret->error;
    return MIN(ret->status, 0);
}

void picture_task_cancel(const PictureRun *run) {
    kill(run->child, SIGKILL);
    picture_task_finish(run, &(PictureReport){0}, &(Error){0});
}

int picture_task_run(const PictureTask *task, const char *path, const char *folder, PictureReport *ret,
                     Error *err) {
    PictureRun run = {.report = -1};
    int r = picture_task_start(task, path, folder, /* result= */ -1, &run, err);
    if (r < 0)
        return r;
    return picture_task_finish(&run, ret, err);
}
