/* iccmatch-colord: keeps colord's printers supplied with iccmatch's choices. */
#include <poll.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "client/colord/publish.h"

/* A sync waits this long after a change. That is longer than cupsd takes between deleting a device and creating
 * it again. */
#define SETTLE_USEC (300 * USEC_PER_MSEC)
#define RETRY_MIN_USEC USEC_PER_SEC
#define RETRY_MAX_USEC (60 * USEC_PER_SEC)
#define NEVER UINT64_MAX
#define EXIT_USAGE 2

typedef LIST(PublishedQueue) PublishedQueues;

typedef struct Bridge {
    sd_bus *bus;
    ServiceProxy service;
    Arena arena; /* the memory of `published` */
    PublishedQueues published;
    uint64_t next_sync_usec;   /* when the next sync is due, or NEVER; the first is due at once */
    uint64_t retry_delay_usec; /* 0 unless the last sync has failed */
} Bridge;

/* One pass over all queues. */
typedef struct BridgeSync {
    Arena arena;
    Mappings mappings;
    PublishedQueues published; /* the result so far */
} BridgeSync;

static volatile sig_atomic_t stop_requested;

static void on_sigterm(int number) {
    (void)number;
    stop_requested = true;
}

static void bridge_done(Bridge *bridge) {
    service_close(&bridge->service);
    sd_bus_flush_close_unref(bridge->bus);
    arena_done(&bridge->arena);
}

static void schedule_sync(Bridge *bridge) {
    bridge->next_sync_usec = MIN(bridge->next_sync_usec, now_usec() + SETTLE_USEC);
}

static void on_service_changed(IccmatchClient *client, void *userdata) {
    (void)client;
    schedule_sync(userdata);
}

static int on_bus_signal(sd_bus_message *message, void *userdata, sd_bus_error *error) {
    (void)message, (void)error;
    schedule_sync(userdata);
    return 0;
}

/* The result is empty if nothing is published for the queue. */
static PublishedQueue find_published(const Bridge *bridge, const char *queue) {
    FOREACH (published, &bridge->published)
        if (streq(published->queue, queue))
            return *published;
    return (PublishedQueue){0};
}

static void record_published(BridgeSync *pass, const char *queue, const PublishedQueue *published) {
    if (published->ids.count == 0)
        return;

    Arena *arena = &pass->arena;
    PublishedQueue copy = {.queue = arena_strdup(arena, queue), .digest = published->digest};
    FOREACH (id, &published->ids)
        LIST_PUSH(arena, &copy.ids, arena_strdup(arena, *id));
    LIST_PUSH(arena, &pass->published, copy);
}

/* Records what colord has for the queue afterwards, even after a failure. */
static int sync_queue(const Bridge *bridge, BridgeSync *pass, const char *queue, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    PublishedQueue before = find_published(bridge, queue);

    QueueOffers offers;
    int r = offers_for_queue(&bridge->service, &scratch, queue, &offers, err);
    if (r < 0) {
        record_published(pass, queue, &before);
        return r;
    }

    Colord colord = {.bus = bridge->bus, .arena = &scratch, .err = err};
    PublishedQueue after;
    r = publish_offers(&colord, &offers, &pass->mappings, &before, &after);
    record_published(pass, queue, &after);
    return r;
}

/* Goes on to the other queues after a failure, and returns the last failure. */
static int sync_all_queues(Bridge *bridge, Error *err) {
    BridgeSync pass = {0};
    Strings queues;
    int r = queue_names(&pass.arena, &queues, err);
    if (r < 0) {
        arena_done(&pass.arena);
        return r;
    }

    /* The mappings only tell which offers people have removed, so unreadable is as good as empty. */
    mappings_read(&pass.arena, COLORD_MAPPINGS, &pass.mappings, &(Error){0});

    /* A queue that is gone has no offers, so its sync withdraws those that it had. */
    FOREACH (published, &bridge->published)
        strings_add(&pass.arena, &queues, published->queue);

    int last_failure = 0;
    FOREACH (queue, &queues) {
        Error cause;
        r = sync_queue(bridge, &pass, *queue, &cause);
        if (r < 0)
            last_failure = error_set(err, r, "%s: %s", *queue, cause.message);
    }

    arena_done(&bridge->arena);
    bridge->arena = pass.arena;
    bridge->published = pass.published;
    return last_failure;
}

static void sync_if_due(Bridge *bridge) {
    if (now_usec() < bridge->next_sync_usec)
        return;

    Error err;
    bridge->next_sync_usec = NEVER;
    if (sync_all_queues(bridge, &err) >= 0) {
        bridge->retry_delay_usec = 0;
        return;
    }

    bool is_first_failure = bridge->retry_delay_usec == 0;
    if (is_first_failure)
        log_event(LOG_WARNING, "sync-failed", NULL, "%s; trying again", err.message);

    uint64_t doubled = MAX(2 * bridge->retry_delay_usec, RETRY_MIN_USEC);
    bridge->retry_delay_usec = MIN(doubled, RETRY_MAX_USEC);
    bridge->next_sync_usec = now_usec() + bridge->retry_delay_usec;
}

/* Connects to the system bus, and has every change in colord, cupsd or the service schedule a sync. */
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
    if (r < 0)
        return r;

    for (size_t i = 0; i < ELEMENTSOF(matches); i++) {
        r = sd_bus_add_match(bridge->bus, NULL, matches[i], on_bus_signal, bridge);
        if (r < 0)
            return r;
    }

    r = iccmatch_client_new(ICCMATCH_SERVICE_SYSTEM, &bridge->service.client);
    if (r < 0)
        return r;

    return iccmatch_client_watch(bridge->service.client, on_service_changed, bridge);
}

static int process_messages(Bridge *bridge) {
    int r;
    do
        r = sd_bus_process(bridge->bus, NULL);
    while (r > 0);
    if (r < 0)
        return r;

    return iccmatch_client_process(bridge->service.client);
}

static struct timespec timespec_of_usec(uint64_t usec) {
    return (struct timespec){
        .tv_sec = (time_t)(usec / USEC_PER_SEC),
        .tv_nsec = (long)(usec % USEC_PER_SEC * NSEC_PER_USEC),
    };
}

/* Waits for a message, the next sync or a signal. `signal_mask` is in force meanwhile. */
static int wait_for_event(Bridge *bridge, const sigset_t *signal_mask) {
    struct pollfd service = {0};
    int service_timeout_ms;
    int r =
        iccmatch_client_poll_state(bridge->service.client, &service.fd, &service.events, &service_timeout_ms);
    if (r < 0)
        return r;

    uint64_t now = now_usec();
    uint64_t deadline = bridge->next_sync_usec;
    if (service_timeout_ms >= 0)
        deadline = MIN(deadline, now + (uint64_t)service_timeout_ms * USEC_PER_MSEC);
    struct timespec timeout = timespec_of_usec(deadline > now ? deadline - now : 0);

    struct pollfd bus = {.fd = sd_bus_get_fd(bridge->bus), .events = (short)sd_bus_get_events(bridge->bus)};
    struct pollfd fds[] = {bus, service};
    ppoll(fds, ELEMENTSOF(fds), deadline == NEVER ? NULL : &timeout, signal_mask);
    return 0;
}

static int run(Bridge *bridge) {
    /* SIGTERM is let through only during the wait, so that it cannot slip in between the check and the wait. */
    sigset_t termination, mask_while_waiting;
    sigemptyset(&termination);
    sigaddset(&termination, SIGTERM);
    sigprocmask(SIG_BLOCK, &termination, &mask_while_waiting);
    signal(SIGTERM, on_sigterm);
    signal(SIGPIPE, SIG_IGN);

    int r = subscribe(bridge);
    if (r < 0)
        return r;
    sd_notify(/* unset_environment= */ false, "READY=1");

    while (!stop_requested) {
        sync_if_due(bridge);

        r = process_messages(bridge);
        if (r < 0)
            return r;

        r = wait_for_event(bridge, &mask_while_waiting);
        if (r < 0)
            return r;
    }
    return 0;
}

/* Returns the exit status. */
static int print_version_or_usage(const char *argument) {
    if (streq(argument, "--version"))
        puts("iccmatch-colord " PACKAGE_VERSION);
    else
        puts("Usage: iccmatch-colord\n"
             "Publish iccmatch's choices for each CUPS queue into colord, until stopped.");

    return text_in_list(argument, "--help -h --version") ? EXIT_SUCCESS : EXIT_USAGE;
}

int main(int argc, char *argv[]) {
    if (argc > 1)
        return print_version_or_usage(argv[1]);

    log_open(LOG_INFO);

    _cleanup_(bridge_done) Bridge bridge = {0};
    int r = run(&bridge);
    if (r < 0) {
        log_event(LOG_ERR, "failed", NULL, "the system bus is gone or cannot be reached: %s", strerror(-r));
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
