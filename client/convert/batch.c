#include "client/convert/batch.h"

#include <poll.h>

#include "base/cores.h"

/* Each takes a few descriptors, and may hold a whole picture. */
#define AT_ONCE_MAX 64

/* Starts the next file that can be started. The place is left idle if there is none. */
static void fill_place(Batch *batch, Conversion *place, size_t *n_started) {
    while (!place->is_running && *n_started < batch->originals.count) {
        Error err;
        int r = conversion_start(place, &batch->settings, batch->originals.items[(*n_started)++], &err);
        if (r >= 0)
            return;

        batch->report(batch, place, r, &err);
        conversion_done(place);
    }
}

static void finish_place(Batch *batch, Conversion *place) {
    Error err;
    int r = conversion_finish(place, &batch->settings, &err);
    batch->report(batch, place, r, r < 0 ? &err : NULL);
    conversion_done(place);
}

static int run_in_places(Batch *batch, Conversion places[], size_t n_places, Error *err) {
    for (size_t n_started = 0;;) {
        struct pollfd waits[AT_ONCE_MAX + 1];
        bool has_work = false;
        for (size_t i = 0; i < n_places; i++) {
            fill_place(batch, &places[i], &n_started);
            waits[i] =
                (struct pollfd){.fd = places[i].is_running ? places[i].run.report : -1, .events = POLLIN};
            has_work |= places[i].is_running;
        }
        if (!has_work)
            return 0;

        waits[n_places] = (struct pollfd){.fd = batch->stop, .events = POLLIN};
        if (poll(waits, n_places + 1, -1) < 0 && errno != EINTR)
            return error_errno(err, "wait for", "the conversions");
        if (waits[n_places].revents)
            return error_set(err, -ECANCELED, "interrupted");

        for (size_t i = 0; i < n_places; i++)
            if (waits[i].revents)
                finish_place(batch, &places[i]);
    }
}

int batch_run(Batch *batch, Error *err) {
    uint32_t cores = cores_available();
    size_t n_places = MAX(MIN(MIN(cores, (size_t)AT_ONCE_MAX), batch->originals.count), 1);
    batch->settings.threads = (uint32_t)((cores + n_places - 1) / n_places);

    Conversion *places = calloc(n_places, sizeof *places);
    if (!places)
        return error_memory(err);
    for (size_t i = 0; i < n_places; i++)
        places[i].file = RESULT_FILE_NONE;

    int r = run_in_places(batch, places, n_places, err);
    for (size_t i = 0; i < n_places; i++)
        conversion_done(&places[i]);
    free(places);
    return r;
}
