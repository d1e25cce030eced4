#include "client/cups/filter/drivers.h"

#include "client/cups/filter/cups-log.h"

int drivers_start(Drivers *drivers, const char *options) {
    _cleanup_(arena_done) Arena arena = {0};
    Invocation invocation = drivers->invocation;
    int ends[2] = {-1, -1};
    if (drivers->pipeline.programs.count == 0)
        return STDOUT_FILENO;
    invocation.file = NULL;
    invocation_add_option(&arena, &invocation, options);
    invocation_add_option(&arena, &invocation, drivers->paper_options);
    drivers->pipeline.failed = !raster_pipe(ends) || arena.failed;
    if (drivers->pipeline.failed)
        cups_log("ERROR", "cannot start the driver: %s", strerror(errno));
    else
        pipeline_start(&drivers->pipeline, &invocation, ends[0], STDOUT_FILENO);
    closep(&ends[0]);
    drivers->started = true;
    return drivers->input = ends[1];
}

int drivers_finish(Drivers *drivers) {
    if (!drivers->started)
        return EXIT_SUCCESS;
    closep(&drivers->input);
    return pipeline_wait(&drivers->pipeline, "ERROR");
}
