#include "client/cups/filter/driver-stage.h"

#include <signal.h>
#include <sys/wait.h>

#include "base/file.h"
#include "client/cups/filter/pipes.h"
#include "client/cups/queue/server.h"
#include "client/render/converted-mark.h"

/* Copies the standard input to the standard output, with the mark. Returns an exit status. */
static int copy_with_mark(void) {
    uint8_t start[CONVERTED_MARK_WITHIN];
    size_t size = 0;
    while (size < sizeof start) {
        ssize_t got = read(STDIN_FILENO, start + size, sizeof start - size);
        if (got <= 0)
            break;
        size += (size_t)got;
    }
    converted_mark_add(start, size);

    int64_t r = file_write_all(STDOUT_FILENO, (Span){start, size});
    if (r >= 0)
        r = relay(STDIN_FILENO, STDOUT_FILENO);
    return r >= 0 || r == -EPIPE ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* Returns the marker's input, or -1. */
static int start_marker(DriverStage *stage) {
    int ends[2];
    if (!raster_pipe(ends))
        return -1;

    stage->marker = fork();
    if (stage->marker == 0) {
        signal(SIGTERM, SIG_IGN);
        dup2(ends[0], STDIN_FILENO);
        closefrom(STDERR_FILENO + 1);
        _exit(copy_with_mark());
    }

    close(ends[0]);
    if (stage->marker > 0)
        return ends[1];

    close(ends[1]);
    return -1;
}

/* Returns the first program's input, or -1. */
static int start_programs(DriverStage *stage, const char *options, int output) {
    _cleanup_(arena_done) Arena arena = {0};
    Invocation invocation = stage->invocation;
    invocation.file = NULL;
    invocation_add_options(&arena, &invocation, options);
    invocation_add_options(&arena, &invocation, stage->paper_options);

    int ends[2];
    if (arena.failed || !raster_pipe(ends))
        return -1;

    pipeline_start(&stage->pipeline, &invocation, ends[0], output);
    close(ends[0]);
    return ends[1];
}

int driver_stage_start(DriverStage *stage, const char *options, bool converted) {
    /* A printer is never sent the mark. */
    bool marks = converted && device_is_print_server(getenv("DEVICE_URI"));
    int input = marks ? start_marker(stage) : descriptor_copy(STDOUT_FILENO);

    if (input >= 0 && stage->pipeline.programs.count > 0) {
        _cleanup_(closep) int output = input;
        input = start_programs(stage, options, output);
    }

    if (input < 0) {
        cups_log(LEVEL_ERROR, "cannot start the driver: %s", strerror(errno));
        stage->pipeline.failed = true;
    }

    stage->started = true;
    stage->input = input;
    return input;
}

int driver_stage_finish(DriverStage *stage) {
    if (!stage->started)
        return EXIT_SUCCESS;

    closep(&stage->input);
    int status = pipeline_wait(&stage->pipeline, LEVEL_ERROR);

    int marker_status = 0;
    if (stage->marker > 0)
        waitpid(stage->marker, &marker_status, 0);
    if (marker_status == 0)
        return status;

    cups_log(LEVEL_ERROR, "cannot pass the pages on to the print server");
    return EXIT_FAILURE;
}
