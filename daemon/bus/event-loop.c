#include "daemon/bus/event-loop.h"

#include <fcntl.h>
#include <malloc.h>
#include <sched.h>
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "daemon/bus/interface.h"

/* A burst of changes is announced, and written to disk, once. */
#define ANNOUNCE_DELAY_USEC (50 * USEC_PER_MSEC)
/* Reading ahead lets a quiet caller's message past a flood that arrived before it. */
#define READ_AHEAD_MAX 64
#define OWED_MAX_USEC (20 * USEC_PER_MSEC)

typedef struct EventLoop {
    const DaemonArguments *arguments;
    Catalog catalog;
    Error failure; /* why the catalogue could not be opened; empty once it is open */
    RequestQueue requests;
    sd_event *event;
    sd_bus *bus;
    sd_event_source *announcer, *idler, *rescanner, *waker;
    uint64_t announced, last_call, owed_usec;
    bool working, stopping;
} EventLoop;

static void event_loop_done(EventLoop *s) {
    request_queue_done(&s->requests);
    catalog_close(&s->catalog);
    sd_event_source_unref(s->requests.worker);
    sd_event_source_unref(s->announcer);
    sd_event_source_unref(s->idler);
    sd_event_source_unref(s->rescanner);
    sd_event_source_unref(s->waker);
    sd_bus_flush_close_unref(s->bus);
    sd_event_unref(s->event);
}

static void arm(sd_event_source *timer, uint64_t when) {
    sd_event_source_set_time(timer, when);
    sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}

static bool is_armed(sd_event_source *timer) {
    return sd_event_source_get_enabled(timer, NULL) > 0;
}

static void wake(EventLoop *s) {
    s->working = true;
    sd_event_source_set_enabled(s->requests.worker, SD_EVENT_ON);
}

static uint64_t idle_usec(const EventLoop *s) {
    uint32_t seconds = *s->failure.message ? s->arguments->exit_idle_sec : s->catalog.settings.exit_idle_sec;
    return s->arguments->mode == MODE_PRIVATE ? 0 : seconds * USEC_PER_SEC;
}

static void set_timers(EventLoop *s) {
    const DaemonSettings *settings = &s->catalog.settings;
    uint64_t due = earlier_time(catalog_next_deadline(&s->catalog), request_queue_deadline(&s->requests));
    if (idle_usec(s) > 0 && !is_armed(s->idler))
        arm(s->idler, s->last_call + idle_usec(s));
    if (settings->rescan_interval_sec > 0 && !is_armed(s->rescanner))
        arm(s->rescanner, now_usec() + settings->rescan_interval_sec * USEC_PER_SEC);
    if (due != 0)
        arm(s->waker, due);
}

static int on_inotify(sd_event_source *source, int fd, uint32_t events, void *userdata) {
    (void)source, (void)fd, (void)events;
    catalog_process_events(&((EventLoop *)userdata)->catalog);
    wake(userdata);
    return 0;
}

static int on_mounts(sd_event_source *source, int fd, uint32_t events, void *userdata) {
    (void)source, (void)fd, (void)events;
    catalog_process_mount_change(&((EventLoop *)userdata)->catalog);
    wake(userdata);
    return 0;
}

static int on_written(sd_event_source *source, int fd, uint32_t events, void *userdata) {
    (void)source, (void)fd, (void)events;
    wake(userdata);
    return 0;
}

/* The signal Changed for systemd's path units, which cannot listen to the bus. */
static void touch_change_mark(const DaemonSettings *settings) {
    _cleanup_(arena_done) Arena arena = {0};
    if (settings->mode == MODE_SYSTEM && settings->index_path)
        closep(&(int){open(arena_printf(&arena, "%s-changed", settings->index_path),
                           O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600)});
}

/* A service that exited over a faulty setting would leave its callers with a time-out. So it stays to tell them
 * the cause, and tries again for each of them. */
static bool start_catalog(EventLoop *s) {
    Catalog *catalog = &s->catalog;
    Error err, earlier = s->failure;
    if (catalog_open(catalog, s->arguments, &err) < 0) {
        catalog_close(catalog);
        error_format(&s->failure, "the service cannot start: %s", err.message);
        if (!streq(earlier.message, s->failure.message))
            log_event(LOG_ERR, "failed", NULL, "%s", s->failure.message);
        sd_notifyf(/* unset_environment= */ false, "READY=1\nSTATUS=%.*s", (int)strcspn(err.message, "\n"),
                   err.message);
        return false;
    }
    s->failure.message[0] = '\0';
    if (catalog->watcher.fd >= 0)
        sd_event_add_io(s->event, NULL, catalog->watcher.fd, EPOLLIN, on_inotify, s);
    if (catalog->mounts.fd >= 0)
        sd_event_add_io(s->event, NULL, catalog->mounts.fd, EPOLLPRI, on_mounts, s);
    if (catalog->writer.fd >= 0)
        sd_event_add_io(s->event, NULL, catalog->writer.fd, EPOLLIN, on_written, s);
    s->announced = catalog->index.generation;
    /* A refresh of the queues may have failed because the service was away. */
    touch_change_mark(&catalog->settings);
    sd_notify(/* unset_environment= */ false, "READY=1\nSTATUS=Scanning");
    return true;
}

static int rest(EventLoop *s) {
    if (s->stopping && TAILQ_EMPTY(&s->requests.peers) && !s->requests.requeued_read)
        return sd_event_exit(s->event, 0);
    set_timers(s);
    return sd_event_source_set_enabled(s->requests.worker, SD_EVENT_OFF);
}

static int on_work(sd_event_source *source, void *userdata) {
    EventLoop *s = userdata;
    Catalog *catalog = &s->catalog;
    size_t read = 0;
    (void)source;
    while (read < READ_AHEAD_MAX && sd_bus_process(s->bus, NULL) > 0)
        read++;
    if (*s->failure.message && (TAILQ_EMPTY(&s->requests.peers) || !start_catalog(s))) {
        s->working = false;
        request_queue_refuse_all(&s->requests, s->failure.message);
        return read == READ_AHEAD_MAX ? 0 : rest(s);
    }
    /* Before any call notes the pass that it awaits, so that a file copied just before a call is in its answer.
     */
    catalog_process_events(catalog);
    uint64_t generation = catalog->index.generation, start = now_usec();
    bool served = request_queue_serve(&s->requests);
    if (served) {
        s->last_call = now_usec();
        /* Slow calls must not starve the indexing either. */
        s->owed_usec = MIN(s->last_call - start, OWED_MAX_USEC);
    }
    /* The kernel tends to queue the bus daemon behind us, expecting us to sleep now. */
    if (served && s->working)
        sched_yield();
    s->working |= generation != catalog->index.generation || catalog_is_scanning(catalog);
    bool worked = s->working;
    /* A property read that is on its way back must find the index as it was. */
    if (s->working && !s->requests.requeued_read) {
        bool held = catalog->pass.phase == SYNC_IDLE && catalog_has_changes(catalog) &&
                    request_queue_has_runnable(&s->requests);
        s->working = catalog_work(catalog, s->owed_usec, held);
        s->owed_usec = 0;
    }

    if ((s->announced != catalog->index.generation || (!s->working && catalog->index.uncommitted > 0)) &&
        catalog->complete && !is_armed(s->announcer))
        arm(s->announcer, now_usec() + ANNOUNCE_DELAY_USEC);
    bool queued = !TAILQ_EMPTY(&s->requests.peers);
    return worked || s->requests.requeued_read || (served && (queued || s->stopping)) ? 0 : rest(s);
}

static int on_announce(sd_event_source *source, uint64_t now, void *userdata) {
    EventLoop *s = userdata;
    Catalog *catalog = &s->catalog;
    (void)source, (void)now;
    if (s->announced != catalog->index.generation) {
        interface_announce(s->bus, catalog->index.generation);
        touch_change_mark(&catalog->settings);
    }
    s->announced = catalog->index.generation;
    if (s->working)
        return 0;
    index_commit(&catalog->index);
    if (catalog_recover(catalog))
        wake(s);
    else
        sd_notifyf(/* unset_environment= */ false, "STATUS=Serving %jd profiles",
                   (intmax_t)(getenv("NOTIFY_SOCKET") ? index_count_profiles(&catalog->index) : 0));
    malloc_trim(0);
    return 0;
}

/* Once the name is given up, the bus starts a new service for new calls; those already sent are all here. */
static void stop(EventLoop *s) {
    sd_notify(/* unset_environment= */ false, "STOPPING=1");
    if (s->arguments->mode != MODE_PRIVATE && !s->stopping)
        sd_bus_release_name(s->bus, BUS_NAME);
    s->stopping = true;
    sd_event_source_set_enabled(s->requests.worker, SD_EVENT_ON);
}

static int on_idle(sd_event_source *source, uint64_t now, void *userdata) {
    EventLoop *s = userdata;
    (void)source;
    if (idle_usec(s) == 0)
        return 0;
    if (s->working || !TAILQ_EMPTY(&s->requests.peers) ||
        (now >= s->last_call + idle_usec(s) && clients_prune(&s->requests.clients, s->bus)))
        s->last_call = now_usec();
    if (now >= s->last_call + idle_usec(s))
        stop(s);
    else
        set_timers(s);
    return 0;
}

static int on_rescan(sd_event_source *source, uint64_t now, void *userdata) {
    EventLoop *s = userdata;
    (void)source, (void)now;
    catalog_request_scan(&s->catalog);
    wake(s);
    return 0;
}

static int on_due(sd_event_source *source, uint64_t now, void *userdata) {
    (void)source, (void)now;
    wake(userdata);
    return 0;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *signal, void *userdata) {
    EventLoop *s = userdata;
    if (signal->ssi_signo == SIGHUP)
        return on_rescan(source, 0, s);
    sd_notify(/* unset_environment= */ false, "STOPPING=1");
    return sd_event_exit(s->event, 0);
}

static int on_disconnected(sd_bus_message *message, void *userdata, sd_bus_error *error) {
    (void)message, (void)error;
    return sd_event_exit(((EventLoop *)userdata)->event, 0);
}

static int add_timer(EventLoop *s, sd_event_time_handler_t handler, sd_event_source **ret) {
    int r = sd_event_add_time(s->event, ret, CLOCK_MONOTONIC, UINT64_MAX, USEC_PER_MSEC, handler, s);
    return r < 0 ? r : sd_event_source_set_enabled(*ret, SD_EVENT_OFF);
}

static int add_sources(EventLoop *s) {
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    sigset_t mask;
    sigemptyset(&mask);
    for (size_t i = 0; i < ELEMENTSOF(signals); i++)
        sigaddset(&mask, signals[i]);
    sigprocmask(SIG_BLOCK, &mask, NULL);
    int r = sd_event_new(&s->event);
    for (size_t i = 0; i < ELEMENTSOF(signals) && r >= 0; i++)
        r = sd_event_add_signal(s->event, NULL, signals[i], on_signal, s);
    if (r >= 0)
        r = sd_event_set_watchdog(s->event, true);
    if (r >= 0)
        r = sd_event_add_defer(s->event, &s->requests.worker, on_work, s);
    if (r >= 0)
        r = add_timer(s, on_announce, &s->announcer);
    if (r >= 0)
        r = add_timer(s, on_idle, &s->idler);
    if (r >= 0)
        r = add_timer(s, on_rescan, &s->rescanner);
    if (r >= 0)
        r = add_timer(s, on_due, &s->waker);
    return r;
}

static int connect_peer(sd_bus **ret) {
    sd_id128_t id;
    int r = sd_bus_new(ret);
    if (r >= 0)
        r = sd_id128_randomize(&id);
    if (r >= 0)
        r = sd_bus_set_fd(*ret, STDIN_FILENO,
                          sd_is_socket(STDIN_FILENO, AF_UNSPEC, 0, -1) > 0 ? STDIN_FILENO : STDOUT_FILENO);
    if (r >= 0)
        r = sd_bus_set_server(*ret, true, id);
    if (r >= 0)
        r = sd_bus_set_anonymous(*ret, true);
    return r < 0 ? r : sd_bus_start(*ret);
}

static int connect_bus(EventLoop *s, ServiceMode mode, Error *err) {
    int r = mode == MODE_PRIVATE ? connect_peer(&s->bus)
            : mode == MODE_USER  ? sd_bus_open_user(&s->bus)
                                 : sd_bus_open_system(&s->bus);
    if (r >= 0)
        r = interface_add(s->bus, &s->requests);
    if (r >= 0)
        r = sd_bus_match_signal_async(s->bus, NULL, "org.freedesktop.DBus.Local", NULL,
                                      "org.freedesktop.DBus.Local", "Disconnected", on_disconnected, NULL, s);
    /* A change that is being written is answered after the loop has ended. */
    if (r >= 0)
        r = sd_bus_set_close_on_exit(s->bus, false);
    if (r >= 0)
        r = sd_bus_attach_event(s->bus, s->event, SD_EVENT_PRIORITY_NORMAL);
    if (r < 0)
        return error_set(err, r, "cannot connect to the %s bus: %s", service_mode_name(mode), strerror(-r));
    r = mode == MODE_PRIVATE ? 0 : sd_bus_request_name(s->bus, BUS_NAME, 0);
    if (r == -EEXIST)
        return error_set(err, r, "another iccmatchd is running on the %s bus", service_mode_name(mode));
    return r < 0 ? error_set(err, r, "cannot take the name " BUS_NAME ": %s; is the bus policy installed?",
                             strerror(-r))
                 : 0;
}

int event_loop_run(const DaemonArguments *arguments, Error *err) {
    _cleanup_(event_loop_done) EventLoop s = {.arguments = arguments};
    request_queue_init(&s.requests, &s.catalog);
    int r = add_sources(&s);
    if (r < 0)
        return error_set(err, r, "cannot set up the event loop: %s", strerror(-r));
    /* The name comes first: calls queue up behind it while the rest starts. */
    r = connect_bus(&s, arguments->mode, err);
    if (r < 0)
        return r;
    /* Started by hand, it ends as soon as it has told whoever is waiting. */
    if (!start_catalog(&s) && arguments->exit_idle_sec == 0 && arguments->mode != MODE_PRIVATE)
        stop(&s);
    s.last_call = now_usec();
    wake(&s);
    set_timers(&s);
    r = sd_event_loop(s.event);
    if (r < 0)
        return error_set(err, r, "the event loop failed: %s", strerror(-r));
    return *s.failure.message ? SERVICE_NEVER_STARTED : 0;
}
