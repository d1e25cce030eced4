/* iccmatch-colord: keeps colord's printers supplied with iccmatch's choices. */
#include <poll.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "client/colord/publish.h"

/* Longer than cupsd takes between deleting a device and creating it again. */
#define SETTLE_USEC (300 * USEC_PER_MSEC)
#define RETRY_MAX_USEC (60 * USEC_PER_SEC)
#define NEVER UINT64_MAX

typedef LIST(Published) PublishedQueues;

typedef struct Bridge {
    sd_bus *bus;
    ServiceProxy service;
    Arena arena; /* holds published */
    PublishedQueues published;
    uint64_t due, retry_usec;
} Bridge;

static volatile sig_atomic_t stopping;

static void on_stop(int number) {
    stopping = number;
}

static void bridge_done(Bridge *bridge) {
    service_close(&bridge->service);
    sd_bus_flush_close_unref(bridge->bus);
    arena_done(&bridge->arena);
}

static void schedule(Bridge *bridge) {
    bridge->due = MIN(bridge->due, now_usec() + SETTLE_USEC);
}

static void on_changed(IccmatchClient *client, void *userdata) {
    (void)client;
    schedule(userdata);
}

static int on_signal(sd_bus_message *message, void *userdata, sd_bus_error *error) {
    (void)message, (void)error;
    schedule(userdata);
    return 0;
}

static int sync_queue(Bridge *bridge, Arena *arena, const char *name, const Mappings *choices,
                      PublishedQueues *result, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Published before = {0}, after;
    QueueOffers offers;
    FOREACH (published, &bridge->published)
        if (streq(published->queue, name))
            before = *published;
    after = before;
    int r = offers_for_queue(&bridge->service, &scratch, name, &offers, err);
    if (r >= 0)
        r = publish(bridge->bus, &scratch, &offers, choices, &before, &after, err);

    Published kept = {.queue = arena_strdup(arena, name), .digest = after.digest};
    FOREACH (id, &after.ids)
        LIST_PUSH(arena, &kept.ids, arena_strdup(arena, *id));
    if (kept.ids.count > 0)
        LIST_PUSH(arena, result, kept);
    return r;
}

static int sync_all(Bridge *bridge, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    PublishedQueues result = {0};
    Mappings choices = {0};
    Strings names;
    int r = queue_names(&arena, &names, err);
    if (r < 0)
        return r;
    /* Unreadable is as good as empty: it only tells which offers people have removed. */
    mappings_read(&arena, COLORD_MAPPINGS, &choices, &(Error){0});
    /* A queue that is gone has no offers, which withdraws those it had. */
    FOREACH (published, &bridge->published)
        strings_add(&arena, &names, published->queue);
    FOREACH (name, &names) {
        Error failure;
        int code = sync_queue(bridge, &arena, *name, &choices, &result, &failure);
        if (code < 0)
            r = error_set(err, code, "%s: %s", *name, failure.message);
    }
    Arena old = bridge->arena;
    bridge->arena = arena;
    bridge->published = result;
    arena = old;
    return r;
}

static void sync_when_due(Bridge *bridge) {
    Error err;
    if (now_usec() < bridge->due)
        return;
    bridge->due = NEVER;
    if (sync_all(bridge, &err) >= 0) {
        bridge->retry_usec = 0;
        return;
    }
    if (bridge->retry_usec == 0)
        log_event(LOG_WARNING, "sync-failed", NULL, "%s; trying again", err.message);
    bridge->retry_usec = MIN(MAX(2 * bridge->retry_usec, USEC_PER_SEC), RETRY_MAX_USEC);
    bridge->due = now_usec() + bridge->retry_usec;
}

static int subscribe(Bridge *bridge) {
    static const char *const matches[] = {
        "type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='" COLORD_NAME "'",
        "type='signal',interface='" COLORD_NAME "',member='DeviceAdded'",
        "type='signal',interface='" COLORD_NAME "',member='DeviceRemoved'",
        "type='signal',interface='" COLORD_NAME "',member='DeviceChanged'",
        /* cupsd does not tell colord of driverless queues until it restarts. */
        "type='signal',interface='com.redhat.PrinterSpooler',member='PrinterAdded'",
        "type='signal',interface='com.redhat.PrinterSpooler',member='PrinterRemoved'",
    };
    int r = sd_bus_open_system(&bridge->bus);
    for (size_t i = 0; i < ELEMENTSOF(matches) && r >= 0; i++)
        r = sd_bus_add_match(bridge->bus, NULL, matches[i], on_signal, bridge);
    if (r >= 0)
        r = iccmatch_client_new(ICCMATCH_SERVICE_SYSTEM, &bridge->service.client);
    return r < 0 ? r : iccmatch_client_watch(bridge->service.client, on_changed, bridge);
}

static int run_once(Bridge *bridge, const sigset_t *while_waiting) {
    struct pollfd fds[2] = {{.fd = sd_bus_get_fd(bridge->bus)}};
    int r, timeout;
    sync_when_due(bridge);
    do
        r = sd_bus_process(bridge->bus, NULL);
    while (r > 0);
    if (r >= 0)
        r = iccmatch_client_process(bridge->service.client);
    if (r >= 0)
        r = iccmatch_client_poll_state(bridge->service.client, &fds[1].fd, &fds[1].events, &timeout);
    if (r < 0)
        return r;
    fds[0].events = (short)sd_bus_get_events(bridge->bus);
    uint64_t now = now_usec(),
             due = timeout < 0 ? bridge->due : MIN(bridge->due, now + (uint64_t)timeout * USEC_PER_MSEC),
             wait = due - MIN(due, now);
    ppoll(fds, ELEMENTSOF(fds),
          due == NEVER ? NULL
                       : &(struct timespec){(time_t)(wait / USEC_PER_SEC), (long)(wait % USEC_PER_SEC * 1000)},
          while_waiting);
    return 0;
}

int main(int argc, char *argv[]) {
    _cleanup_(bridge_done) Bridge bridge = {0};
    sigset_t stops, while_waiting;
    if (argc > 1) {
        puts(streq(argv[1], "--version") ? "iccmatch-colord " PACKAGE_VERSION
                                         : "Usage: iccmatch-colord\nPublish iccmatch's choices for each CUPS "
                                           "queue into colord, until stopped.");
        return text_in_list(argv[1], "--help -h --version") ? EXIT_SUCCESS : 2;
    }
    log_open(LOG_INFO);
    sigemptyset(&stops);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, &while_waiting);
    signal(SIGTERM, on_stop);
    signal(SIGPIPE, SIG_IGN);
    int r = subscribe(&bridge);
    if (r >= 0)
        sd_notify(/* unset_environment= */ false, "READY=1");
    while (r >= 0 && !stopping)
        r = run_once(&bridge, &while_waiting);
    if (r < 0)
        log_event(LOG_ERR, "failed", NULL, "the system bus is gone or cannot be reached: %s", strerror(-r));
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
