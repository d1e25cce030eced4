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
/* After a call, the catalog may work for as long as the call took, up to this. */
#define OWED_MAX_USEC (20 * USEC_PER_MSEC)

typedef struct EventLoop {
    const DaemonArguments *arguments;
    Catalog catalog;
    Error start_failure; /* why the catalog could not be opened; empty once it is open */
    RequestQueue requests;
    sd_event *event;
    sd_bus *bus;
    sd_event_source *announce_timer, *idle_timer, *rescan_timer, *deadline_timer;

    uint64_t announced_generation;
    uint64_t last_call_at;
    uint64_t owed_usec; /* the time that calls have taken from the catalog's work */
    bool has_work;      /* the catalog may have something to do */
    bool stopping;
} EventLoop;

static void event_loop_done(EventLoop *loop) {
    request_queue_done(&loop->requests);
    catalog_close(&loop->catalog);

    sd_event_source_unref(loop->requests.worker);
    sd_event_source_unref(loop->announce_timer);
    sd_event_source_unref(loop->idle_timer);
    sd_event_source_unref(loop->rescan_timer);
    sd_event_source_unref(loop->deadline_timer);
    sd_bus_flush_close_unref(loop->bus);
    sd_event_unref(loop->event);
}

static bool has_failed_to_start(const EventLoop *loop) {
    return !isempty(loop->start_failure.message);
}

static void timer_set(sd_event_source *timer, uint64_t when) {
    sd_event_source_set_time(timer, when);
    sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}

static bool timer_is_set(sd_event_source *timer) {
    return sd_event_source_get_enabled(timer, NULL) > 0;
}

static void wake_worker(EventLoop *loop) {
    loop->has_work = true;
    sd_event_source_set_enabled(loop->requests.worker, SD_EVENT_ON);
}

/* Returns after how long without a call the service exits, or 0 for never. */
static uint64_t exit_idle_usec(const EventLoop *loop) {
    if (loop->arguments->mode == MODE_PRIVATE)
        return 0;
    if (has_failed_to_start(loop))
        return loop->arguments->exit_idle_sec * USEC_PER_SEC;

    return loop->catalog.settings.exit_idle_sec * USEC_PER_SEC;
}

static void set_timers(EventLoop *loop) {
    uint64_t idle_usec = exit_idle_usec(loop);
    if (idle_usec > 0 && !timer_is_set(loop->idle_timer))
        timer_set(loop->idle_timer, loop->last_call_at + idle_usec);

    uint64_t rescan_usec = loop->catalog.settings.rescan_interval_sec * USEC_PER_SEC;
    if (rescan_usec > 0 && !timer_is_set(loop->rescan_timer))
        timer_set(loop->rescan_timer, now_usec() + rescan_usec);

    uint64_t deadline =
        earlier_time(catalog_next_deadline(&loop->catalog), request_queue_deadline(&loop->requests));
    if (deadline != 0)
        timer_set(loop->deadline_timer, deadline);
}

static int on_inotify(sd_event_source *source, int fd, uint32_t events, void *userdata) {
    (void)source, (void)fd, (void)events;
    EventLoop *loop = userdata;

    catalog_process_events(&loop->catalog);
    wake_worker(loop);
    return 0;
}

static int on_mount_change(sd_event_source *source, int fd, uint32_t events, void *userdata) {
    (void)source, (void)fd, (void)events;
    EventLoop *loop = userdata;

    catalog_process_mount_change(&loop->catalog);
    wake_worker(loop);
    return 0;
}

static int on_write_ended(sd_event_source *source, int fd, uint32_t events, void *userdata) {
    (void)source, (void)fd, (void)events;

    wake_worker(userdata);
    return 0;
}

/* This takes the place of the signal Changed for systemd's path units, which cannot listen to the bus. */
static void touch_change_mark(const DaemonSettings *settings) {
    if (settings->mode != MODE_SYSTEM || !settings->index_path)
        return;

    _cleanup_(arena_done) Arena arena = {0};
    const char *path = arena_printf(&arena, "%s-changed", settings->index_path);
    int fd = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    closep(&fd);
}

static void report_start_failure(EventLoop *loop, const char *cause) {
    Error earlier = loop->start_failure;
    error_format(&loop->start_failure, "the service cannot start: %s", cause);
    if (!streq(earlier.message, loop->start_failure.message))
        log_event(LOG_ERR, "failed", NULL, "%s", loop->start_failure.message);

    int first_line_length = (int)strcspn(cause, "\n");
    sd_notifyf(/* unset_environment= */ false, "READY=1\nSTATUS=%.*s", first_line_length, cause);
}

/* Returns whether the catalog is open. A service that exited over a faulty setting would leave its callers
 * with a time-out. So it stays to tell them the cause, and tries again for each of them. */
static bool start_catalog(EventLoop *loop) {
    Catalog *catalog = &loop->catalog;
    Error err;
    if (catalog_open(catalog, loop->arguments, &err) < 0) {
        catalog_close(catalog);
        report_start_failure(loop, err.message);
        return false;
    }

    loop->start_failure.message[0] = '\0';
    loop->announced_generation = catalog->index.generation;

    if (catalog->watcher.fd >= 0)
        sd_event_add_io(loop->event, NULL, catalog->watcher.fd, EPOLLIN, on_inotify, loop);
    if (catalog->mounts.fd >= 0)
        sd_event_add_io(loop->event, NULL, catalog->mounts.fd, EPOLLPRI, on_mount_change, loop);
    if (catalog->writer.fd >= 0)
        sd_event_add_io(loop->event, NULL, catalog->writer.fd, EPOLLIN, on_write_ended, loop);

    /* A refresh of the queues may have failed because the service was away. */
    touch_change_mark(&catalog->settings);
    sd_notify(/* unset_environment= */ false, "READY=1\nSTATUS=Scanning");
    return true;
}

/* Switches the worker off until the next event, or ends the loop if the last call has been answered. */
static int rest_worker(EventLoop *loop) {
    if (loop->stopping && request_queue_is_empty(&loop->requests) && !loop->requests.requeued_read)
        return sd_event_exit(loop->event, 0);

    set_timers(loop);
    return sd_event_source_set_enabled(loop->requests.worker, SD_EVENT_OFF);
}

/* Moves messages from the bus into the request queue. Returns whether more may be waiting. */
static bool read_messages(EventLoop *loop) {
    for (size_t count = 0; count < READ_AHEAD_MAX; count++)
        if (sd_bus_process(loop->bus, NULL) <= 0)
            return false;
    return true;
}

/* Returns whether there was a call that could be served. */
static bool serve_one_call(EventLoop *loop) {
    uint64_t start = now_usec();
    if (!request_queue_serve(&loop->requests))
        return false;

    /* Slow calls must not starve the indexing. */
    loop->last_call_at = now_usec();
    loop->owed_usec = MIN(loop->last_call_at - start, OWED_MAX_USEC);

    /* The kernel tends to queue the bus daemon behind us, expecting us to sleep now. */
    if (loop->has_work)
        sched_yield();
    return true;
}

static void work_one_slice(EventLoop *loop) {
    Catalog *catalog = &loop->catalog;
    bool next_pass_is_due = catalog->pass.phase == SYNC_IDLE && catalog_has_changes(catalog);
    bool hold_next_pass = next_pass_is_due && request_queue_has_runnable(&loop->requests);

    loop->has_work = catalog_work(catalog, loop->owed_usec, hold_next_pass);
    loop->owed_usec = 0;
}

static void schedule_announcement(EventLoop *loop) {
    const Catalog *catalog = &loop->catalog;
    bool has_news = loop->announced_generation != catalog->index.generation;
    bool can_commit = !loop->has_work && catalog->index.uncommitted > 0;

    if ((has_news || can_commit) && catalog->complete && !timer_is_set(loop->announce_timer))
        timer_set(loop->announce_timer, now_usec() + ANNOUNCE_DELAY_USEC);
}

/* This is the worker. It serves one call and does one slice of the catalog's work, and runs again at once
 * unless it rests. */
static int on_work(sd_event_source *source, void *userdata) {
    (void)source;
    EventLoop *loop = userdata;
    RequestQueue *requests = &loop->requests;
    Catalog *catalog = &loop->catalog;

    bool has_more_messages = read_messages(loop);

    if (has_failed_to_start(loop) && (request_queue_is_empty(requests) || !start_catalog(loop))) {
        loop->has_work = false;
        request_queue_refuse_all(requests, loop->start_failure.message);
        return has_more_messages ? 0 : rest_worker(loop);
    }

    /* Events are read before a call notes which pass it awaits, so that its answer has a file just copied. */
    catalog_process_events(catalog);

    uint64_t generation_before = catalog->index.generation;
    bool has_served = serve_one_call(loop);
    if (catalog->index.generation != generation_before || catalog_is_scanning(catalog))
        loop->has_work = true;

    /* A property read that is on its way back must find the index as it was. */
    bool had_work = loop->has_work;
    if (had_work && !requests->requeued_read)
        work_one_slice(loop);
    schedule_announcement(loop);

    bool may_serve_more = has_served && (!request_queue_is_empty(requests) || loop->stopping);
    if (had_work || may_serve_more || requests->requeued_read)
        return 0;
    return rest_worker(loop);
}

static void notify_profile_count(Index *index) {
    /* Counting takes time, which is wasted if systemd is not listening. */
    if (getenv("NOTIFY_SOCKET"))
        sd_notifyf(/* unset_environment= */ false, "STATUS=Serving %jd profiles",
                   (intmax_t)index_count_profiles(index));
}

static int on_announce_timer(sd_event_source *source, uint64_t now, void *userdata) {
    (void)source, (void)now;
    EventLoop *loop = userdata;
    Catalog *catalog = &loop->catalog;

    if (loop->announced_generation != catalog->index.generation) {
        interface_announce(loop->bus, catalog->index.generation);
        touch_change_mark(&catalog->settings);
        loop->announced_generation = catalog->index.generation;
    }
    if (loop->has_work)
        return 0;

    index_commit(&catalog->index);
    if (catalog_recover(catalog))
        wake_worker(loop);
    else
        notify_profile_count(&catalog->index);

    malloc_trim(0);
    return 0;
}

/* Ends the loop after the calls that have been sent. Once the name is given up, these have all arrived, and the
 * bus starts a new service for later ones. */
static void stop_after_last_call(EventLoop *loop) {
    sd_notify(/* unset_environment= */ false, "STOPPING=1");
    if (loop->arguments->mode != MODE_PRIVATE && !loop->stopping)
        sd_bus_release_name(loop->bus, BUS_NAME);

    loop->stopping = true;
    sd_event_source_set_enabled(loop->requests.worker, SD_EVENT_ON);
}

static int on_idle_timer(sd_event_source *source, uint64_t now, void *userdata) {
    (void)source;
    EventLoop *loop = userdata;
    uint64_t idle_usec = exit_idle_usec(loop);
    if (idle_usec == 0)
        return 0;

    /* Work, a waiting call and a client that is still connected each count as a call. */
    bool is_busy = loop->has_work || !request_queue_is_empty(&loop->requests);
    bool is_due = now >= loop->last_call_at + idle_usec;
    if (is_busy || (is_due && clients_prune(&loop->requests.clients, loop->bus))) {
        loop->last_call_at = now_usec();
        is_due = false;
    }

    if (is_due)
        stop_after_last_call(loop);
    else
        set_timers(loop);
    return 0;
}

static void request_scan(EventLoop *loop) {
    catalog_request_scan(&loop->catalog);
    wake_worker(loop);
}

static int on_rescan_timer(sd_event_source *source, uint64_t now, void *userdata) {
    (void)source, (void)now;

    request_scan(userdata);
    return 0;
}

static int on_deadline_timer(sd_event_source *source, uint64_t now, void *userdata) {
    (void)source, (void)now;

    wake_worker(userdata);
    return 0;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *signal, void *userdata) {
    (void)source;
    EventLoop *loop = userdata;

    if (signal->ssi_signo == SIGHUP) {
        request_scan(loop);
        return 0;
    }

    sd_notify(/* unset_environment= */ false, "STOPPING=1");
    return sd_event_exit(loop->event, 0);
}

static int on_disconnected(sd_bus_message *message, void *userdata, sd_bus_error *error) {
    (void)message, (void)error;
    EventLoop *loop = userdata;

    return sd_event_exit(loop->event, 0);
}

static int add_signals(EventLoop *loop) {
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};

    sigset_t mask;
    sigemptyset(&mask);
    for (size_t i = 0; i < ELEMENTSOF(signals); i++)
        sigaddset(&mask, signals[i]);
    sigprocmask(SIG_BLOCK, &mask, NULL);

    for (size_t i = 0; i < ELEMENTSOF(signals); i++) {
        int r = sd_event_add_signal(loop->event, NULL, signals[i], on_signal, loop);
        if (r < 0)
            return r;
    }
    return 0;
}

static int add_timer(EventLoop *loop, sd_event_time_handler_t handler, sd_event_source **ret) {
    int r = sd_event_add_time(loop->event, ret, CLOCK_MONOTONIC, UINT64_MAX, USEC_PER_MSEC, handler, loop);
    if (r < 0)
        return r;

    return sd_event_source_set_enabled(*ret, SD_EVENT_OFF);
}

static int set_up_events(EventLoop *loop) {
    int r = sd_event_new(&loop->event);
    if (r >= 0)
        r = add_signals(loop);
    if (r >= 0)
        r = sd_event_set_watchdog(loop->event, true);
    if (r >= 0)
        r = sd_event_add_defer(loop->event, &loop->requests.worker, on_work, loop);

    if (r >= 0)
        r = add_timer(loop, on_announce_timer, &loop->announce_timer);
    if (r >= 0)
        r = add_timer(loop, on_idle_timer, &loop->idle_timer);
    if (r >= 0)
        r = add_timer(loop, on_rescan_timer, &loop->rescan_timer);
    if (r >= 0)
        r = add_timer(loop, on_deadline_timer, &loop->deadline_timer);
    return r;
}

/* A private service talks to its one client over standard input, if that is a socket, or else over both
 * standard input and standard output. */
static int open_private_connection(sd_bus **ret) {
    bool is_socket = sd_is_socket(STDIN_FILENO, AF_UNSPEC, 0, -1) > 0;
    sd_id128_t id;

    int r = sd_bus_new(ret);
    if (r >= 0)
        r = sd_id128_randomize(&id);
    if (r >= 0)
        r = sd_bus_set_fd(*ret, STDIN_FILENO, is_socket ? STDIN_FILENO : STDOUT_FILENO);
    if (r >= 0)
        r = sd_bus_set_server(*ret, true, id);
    if (r >= 0)
        r = sd_bus_set_anonymous(*ret, true);
    if (r >= 0)
        r = sd_bus_start(*ret);
    return r;
}

static int open_bus(ServiceMode mode, sd_bus **ret) {
    if (mode == MODE_PRIVATE)
        return open_private_connection(ret);
    if (mode == MODE_USER)
        return sd_bus_open_user(ret);
    return sd_bus_open_system(ret);
}

static int connect_bus(EventLoop *loop, ServiceMode mode, Error *err) {
    int r = open_bus(mode, &loop->bus);
    if (r >= 0)
        r = interface_add(loop->bus, &loop->requests);
    if (r >= 0)
        r = sd_bus_match_signal_async(loop->bus, NULL, "org.freedesktop.DBus.Local", NULL,
                                      "org.freedesktop.DBus.Local", "Disconnected", on_disconnected, NULL,
                                      loop);

    /* A change that is being written is answered after the loop has ended. */
    if (r >= 0)
        r = sd_bus_set_close_on_exit(loop->bus, false);
    if (r >= 0)
        r = sd_bus_attach_event(loop->bus, loop->event, SD_EVENT_PRIORITY_NORMAL);

    if (r < 0)
        return error_set(err, r, "cannot connect to the %s bus: %s", service_mode_name(mode), strerror(-r));
    return 0;
}

static int take_bus_name(sd_bus *bus, ServiceMode mode, Error *err) {
    if (mode == MODE_PRIVATE)
        return 0;

    int r = sd_bus_request_name(bus, BUS_NAME, 0);
    if (r == -EEXIST)
        return error_set(err, r, "another iccmatchd is running on the %s bus", service_mode_name(mode));
    if (r < 0)
        return error_set(err, r, "cannot take the name " BUS_NAME ": %s; is the bus policy installed?",
                         strerror(-r));
    return 0;
}

int event_loop_run(const DaemonArguments *arguments, Error *err) {
    _cleanup_(event_loop_done) EventLoop loop = {.arguments = arguments};
    request_queue_init(&loop.requests, &loop.catalog);

    int r = set_up_events(&loop);
    if (r < 0)
        return error_set(err, r, "cannot set up the event loop: %s", strerror(-r));

    r = connect_bus(&loop, arguments->mode, err);
    if (r < 0)
        return r;

    /* The name is taken first, so that calls queue up behind it while the catalog is opened. */
    r = take_bus_name(loop.bus, arguments->mode, err);
    if (r < 0)
        return r;

    /* A service that was started by hand and cannot work ends as soon as it has told whoever is waiting. */
    bool is_started_by_hand = arguments->exit_idle_sec == 0 && arguments->mode != MODE_PRIVATE;
    if (!start_catalog(&loop) && is_started_by_hand)
        stop_after_last_call(&loop);

    loop.last_call_at = now_usec();
    wake_worker(&loop);
    set_timers(&loop);

    r = sd_event_loop(loop.event);
    if (r < 0)
        return error_set(err, r, "the event loop failed: %s", strerror(-r));

    return has_failed_to_start(&loop) ? SERVICE_NEVER_STARTED : 0;
}
