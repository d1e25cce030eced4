#include "client/cups/filter/driver-stage.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#include "client/cups/filter/converted-mark.h"
#include "client/cups/filter/cups-log.h"
#include "client/cups/queue/server.h"

/* Returns its input. */
static int start_marker(DriverStage *drivers) {
    int ends[2];
    if (!raster_pipe(ends))
        return -1;

    drivers->marker = fork();
    if (drivers->marker == 0) {
        signal(SIGTERM, SIG_IGN);
        dup2(ends[0], STDIN_FILENO);
        closefrom(STDERR_FILENO + 1);
        _exit(converted_mark_add());
    }

    close(ends[0]);
    if (drivers->marker > 0)
        return ends[1];
    close(ends[1]);
    return -1;
}

/* Returns their input. */
static int start_programs(DriverStage *drivers, const char *options, int output) {
    _cleanup_(arena_done) Arena arena = {0};
    Invocation invocation = drivers->invocation;
    int ends[2];
    invocation.file = NULL;
    invocation_add_option(&arena, &invocation, options);
    invocation_add_option(&arena, &invocation, drivers->paper_options);
    if (arena.failed || !raster_pipe(ends))
        return -1;

    pipeline_start(&drivers->pipeline, &invocation, ends[0], output);
    close(ends[0]);
    return ends[1];
}

int driver_stage_start(DriverStage *drivers, const char *options, bool converted) {
    /* A printer is never sent the mark. */
    bool marks = converted && device_is_print_server(getenv("DEVICE_URI"));
    int input = marks ? start_marker(drivers) : fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 5);
    if (input >= 0 && drivers->pipeline.programs.count > 0) {
        _cleanup_(closep) int output = input;
        input = start_programs(drivers, options, output);
    }

    if (input < 0) {
        cups_log("ERROR", "cannot start the driver: %s", strerror(errno));
        drivers->pipeline.failed = true;
    }
    drivers->started = true;
    return drivers->input = input;
}

int driver_stage_finish(DriverStage *drivers) {
    int marker_status = 0;
    if (!drivers->started)
        return EXIT_SUCCESS;

    closep(&drivers->input);
    int status = pipeline_wait(&drivers->pipeline, "ERROR");
    if (drivers->marker > 0)
        waitpid(drivers->marker, &marker_status, 0);
    if (marker_status == 0)
        return status;

    cups_log("ERROR", "cannot pass the pages on to the print server");
    return EXIT_FAILURE;
}
