#include "client/cups/filter/worker.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#include "base/file.h"

#define ANSWER_TIMEOUT_MS 3000
#define DEADLINE_SEC 30

static _Noreturn void do_errand(WorkerFunction errand, const void *task, void *result, size_t size, int fd) {
    ServiceProxy service = {0};
    Error err = {0};
    signal(SIGTERM, SIG_DFL);
    alarm(DEADLINE_SEC);
    int r = service_open(&service, ICCMATCH_SERVICE_SYSTEM, &err);
    if (r >= 0) {
        iccmatch_client_set_timeout(service.client, ANSWER_TIMEOUT_MS);
        r = errand(&service, task, result, &err);
    }
    if (r >= 0)
        err = (Error){0};
    file_write_all(fd, (Span){(const uint8_t *)&err, sizeof err});
    file_write_all(fd, (Span){result, size});
    _exit(EXIT_SUCCESS);
}

int worker_run(WorkerFunction errand, const void *task, void *result, size_t size, Error *err) {
    int ends[2], status = 0;
    if (pipe2(ends, O_CLOEXEC) < 0)
        return error_errno(err, "make", "a pipe");
    pid_t child = fork();
    if (child == 0)
        do_errand(errand, task, result, size, ends[1]);
    close(ends[1]);
    _cleanup_(fclosep) FILE *answer = fdopen(ends[0], "r");
    bool whole = answer && fread(err, sizeof *err, 1, answer) == 1 && fread(result, size, 1, answer) == 1;
    if (child > 0)
        waitpid(child, &status, 0);
    if (!whole)
        return error_set(err, -EIO, "%s",
                         WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM ? "no answer in time"
                                                                            : "the choice failed");
    return *err->message ? -EIO : 0;
}
