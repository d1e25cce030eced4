#include "daemon/scan/watcher.h"

#include <limits.h>
#include <stdalign.h>
#include <sys/inotify.h>

#include "base/bitmap.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"

#define ENTRY_EVENTS (IN_CREATE | IN_DELETE | IN_MOVE)
#define SELF_EVENTS (IN_DELETE_SELF | IN_MOVE_SELF | IN_ATTRIB)
#define CONTENT_EVENTS (IN_MODIFY | IN_CLOSE_WRITE)
#define REMOVAL_EVENTS (IN_DELETE | IN_MOVED_FROM | IN_DELETE_SELF | IN_MOVE_SELF)

/* Past this size, looking at every file is cheaper than remembering which ones changed. */
#define TOUCHED_PATHS_SIZE_MAX MIB
/* Watches come from a budget that all of a user's programs share. */
#define OPTIONAL_FILES_MAX 1024
#define READS_MAX 64
#define READ_SIZE (16 * KIB)
#define EVENT_KEY_SIZE (NAME_MAX + 16)

/* Editors and installers remove a settings file before they write it anew, so a removed one is waited for. */
#define REPLACEMENT_WAIT_USEC (200 * USEC_PER_MSEC)
/* A settings file that is not closed is read this long after the last write. */
#define CLOSE_WAIT_USEC (10 * USEC_PER_SEC)

void watcher_open(Watcher *watcher) {
    *watcher = (Watcher){.fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    if (watcher->fd < 0)
        watcher->failure = negative_errno();
}

void watcher_done(Watcher *watcher) {
    closep(&watcher->fd);
    arena_done(&watcher->current.arena);
    arena_done(&watcher->previous.arena);
    path_queue_done(&watcher->optional_files);
}

void watcher_begin_scan(Watcher *watcher) {
    watcher_end_scan(watcher);
    path_queue_done(&watcher->optional_files);

    watcher->previous = watcher->current;
    watcher->current = (WatchSet){0};
    if (watcher->fd >= 0)
        watcher->failure = 0;
}

void watcher_end_scan(Watcher *watcher) {
    /* This holds the descriptors that are still needed, and then also those that have been removed. */
    _cleanup_(buffer_done) Buffer handled = {0};
    FOREACH (watch, &watcher->current.list)
        bitmap_add(&handled, (uint64_t)watch->descriptor);

    FOREACH (watch, &watcher->previous.list) {
        bool is_obsolete = bitmap_add(&handled, (uint64_t)watch->descriptor);
        if (is_obsolete)
            inotify_rm_watch(watcher->fd, watch->descriptor);
    }

    arena_done(&watcher->previous.arena);
    watcher->previous = (WatchSet){0};
}

/* An event key says which events of a descriptor a watch wants: those of the entry with this name, those of the
 * folder itself if the name is "", or all if it is NULL. */
static void format_event_key(char key[static EVENT_KEY_SIZE], int descriptor, const char *name) {
    snprintf(key, EVENT_KEY_SIZE, "%d%s%s", descriptor, name ? "/" : "", text_or(name, ""));
}

/* Makes the watch at this position one of those that the event key finds. */
static void link_watch(WatchSet *set, const char *key, size_t position) {
    size_t first;
    if (!map_find(&set->first_by_event_key, key, &first)) {
        map_add(&set->arena, &set->first_by_event_key, arena_strdup(&set->arena, key), position);
        return;
    }

    set->list.items[position].next = set->list.items[first].next;
    set->list.items[first].next = position;
}

static void add_to_set(WatchSet *set, Watch watch, const char *name) {
    char key[EVENT_KEY_SIZE];
    format_event_key(key, watch.descriptor, name);

    _cleanup_(arena_done) Arena scratch = {0};
    const char *identity = arena_printf(&scratch, "%s %d %s", key, watch.kind, watch.path);
    if (map_find(&set->known_watches, identity, NULL))
        return;

    /* The identity ends in the path, so one copy serves for both. For lack of memory, the copy is empty. */
    identity = arena_strdup(&set->arena, identity);
    size_t identity_length = strlen(identity);
    size_t path_length = strlen(watch.path);
    watch.path = identity + identity_length - MIN(identity_length, path_length);

    size_t position = set->list.count;
    LIST_PUSH(&set->arena, &set->list, watch);
    if (map_add(&set->arena, &set->known_watches, identity, 0))
        link_watch(set, key, position);
}

/* Returns the events by which a watch learns of writing. */
static uint32_t write_events_of(WatchKind kind, const char *name) {
    /* A new settings file is complete when it is closed, which may be before it can be watched itself. */
    if (name)
        return kind == WATCH_SETTINGS ? IN_CLOSE_WRITE : 0;

    /* A database is opened for writing even to be read, so its closing means nothing. */
    if (kind == WATCH_DATABASE || kind == WATCH_OWN_DATABASE)
        return IN_MODIFY;

    return CONTENT_EVENTS;
}

int watcher_add(Watcher *watcher, WatchKind kind, const char *path, const char *name) {
    if (watcher->fd < 0)
        return 0;

    uint32_t events = ENTRY_EVENTS | SELF_EVENTS | write_events_of(kind, name);
    int descriptor = inotify_add_watch(watcher->fd, path, events | IN_MASK_ADD);
    if (descriptor < 0) {
        int r = negative_errno();
        bool is_out_of_watches = r == -ENOSPC || r == -ENOMEM;
        if (is_out_of_watches)
            watcher->failure = r;
        return r;
    }

    Watch watch = {.descriptor = descriptor, .kind = kind, .path = path};
    add_to_set(&watcher->current, watch, name);

    /* What happens to the folder itself matters to its entry too. */
    if (name)
        add_to_set(&watcher->current, watch, "");
    return 0;
}

void watcher_add_target(Watcher *watcher, const char *target) {
    WatchSet *set = &watcher->current;
    if (map_find(&set->known_targets, target, NULL))
        return;

    const char *copy = arena_strdup(&set->arena, target);
    if (map_add(&set->arena, &set->known_targets, copy, 0))
        LIST_PUSH(&set->arena, &set->targets, copy);
}

void watcher_add_optional(Watcher *watcher, const char *path) {
    if (watcher->fd < 0 || watcher->current.optional_count == OPTIONAL_FILES_MAX)
        return;

    watcher->current.optional_count++;
    path_queue_push(&watcher->optional_files, path);
}

bool watcher_set_optional_watch(Watcher *watcher) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *path = path_queue_pop(&watcher->optional_files, &arena);
    if (!path)
        return false;

    if (watcher->failure == 0) {
        watcher_add(watcher, WATCH_FILE, path, NULL);
        /* An optional watch that cannot be set is no failure to report. */
        watcher->failure = 0;
    }
    return true;
}

/* Returns "" for an event of the watched file or folder itself. */
static const char *entry_name_of(const struct inotify_event *event) {
    return event->len > 0 ? event->name : "";
}

static void handle_folder_event(const Watch *watch, const struct inotify_event *event,
                                PendingChanges *changes) {
    _cleanup_(arena_done) Arena arena = {0};
    bool is_about_file = event->len > 0 && !(event->mask & IN_ISDIR);
    if (is_about_file)
        path_queue_push(&changes->touched, path_join(&arena, watch->path, event->name));
    if (!is_about_file || arena.failed)
        changes->rescan = true;

    if (event->mask & IN_MOVE) {
        changes->moved = true;
        changes->half_moved = event->mask & IN_MOVED_FROM;
    }
}

/* A file that is created by opening it is yet to be written, unlike a new folder or link. */
static bool is_new_open_file(const Watch *watch, const struct inotify_event *event) {
    if (!(event->mask & IN_CREATE))
        return false;

    _cleanup_(arena_done) Arena arena = {0};
    const char *path = path_join(&arena, watch->path, entry_name_of(event));
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink == 1;
}

static void handle_settings_event(const Watch *watch, const struct inotify_event *event,
                                  PendingChanges *changes) {
    /* A settings file that is still being written would be read as half of itself, or as empty. */
    if (is_new_open_file(watch, event) || (event->mask & IN_MODIFY)) {
        changes->reload_at = now_usec() + CLOSE_WAIT_USEC;
        return;
    }

    /* A watched file's first sign of its removal is the change of its link count. */
    bool has_own_attributes_changed = event->len == 0 && (event->mask & IN_ATTRIB);
    bool may_be_removed = (event->mask & REMOVAL_EVENTS) || has_own_attributes_changed;
    if (!may_be_removed) {
        changes->reload = true;
    } else if (changes->reload_at == 0) {
        changes->reload_at = now_usec() + REPLACEMENT_WAIT_USEC;
        changes->reload_awaited = true;
    }
}

static bool is_dropin_name(const char *name) {
    return *name != '.' && (text_has_suffix(name, ".csv") || text_has_suffix(name, ".json"));
}

/* name is the one in the watch's event key. */
static void handle_event(const Watch *watch, const char *name, const struct inotify_event *event,
                         PendingChanges *changes) {
    switch (watch->kind) {
    case WATCH_FOLDER:
        handle_folder_event(watch, event, changes);
        break;

    case WATCH_FILE:
        path_queue_push(&changes->touched, watch->path);
        break;

    case WATCH_PATH_COMPONENT:
        if (!(event->mask & CONTENT_EVENTS))
            changes->rescan = true;
        break;

    case WATCH_SETTINGS:
        /* Of the entries in a folder that is watched as a whole, only drop-ins matter. */
        if (name || event->len == 0 || is_dropin_name(event->name))
            handle_settings_event(watch, event, changes);
        break;

    case WATCH_DATABASE:
        if (!(event->mask & IN_CLOSE_WRITE))
            changes->reload = true;
        break;

    case WATCH_OWN_DATABASE:
        if (!(event->mask & IN_CLOSE_WRITE))
            changes->own_database_changed = true;
        break;
    }
}

/* Hands the event to each watch whose event key has this name. */
static void dispatch_by_name(const WatchSet *set, const char *name, const struct inotify_event *event,
                             PendingChanges *changes) {
    char key[EVENT_KEY_SIZE];
    format_event_key(key, event->wd, name);

    size_t position;
    if (!map_find(&set->first_by_event_key, key, &position))
        return;

    do {
        const Watch *watch = &set->list.items[position];
        handle_event(watch, name, event, changes);
        position = watch->next;
    } while (position != 0);
}

static void dispatch_event(const Watcher *watcher, const struct inotify_event *event, PendingChanges *changes) {
    if (event->mask & IN_Q_OVERFLOW) {
        changes->rescan = true;
        changes->reload = true;
    }
    if (event->mask & IN_IGNORED)
        return;

    const WatchSet *const sets[] = {&watcher->current, &watcher->previous};
    for (size_t i = 0; i < ELEMENTSOF(sets); i++) {
        dispatch_by_name(sets[i], NULL, event, changes);
        dispatch_by_name(sets[i], entry_name_of(event), event, changes);
    }
}

/* Reads one buffer of events. Returns whether there were any. */
static bool read_events(const Watcher *watcher, PendingChanges *changes) {
    alignas(struct inotify_event) char events[READ_SIZE];
    ssize_t size = read(watcher->fd, events, sizeof events);

    for (ssize_t offset = 0; offset < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(events + offset);
        dispatch_event(watcher, event, changes);
        offset += (ssize_t)(sizeof *event + event->len);
    }
    return size > 0;
}

void watcher_read(Watcher *watcher, PendingChanges *changes) {
    for (size_t i = 0; i < READS_MAX; i++)
        if (!read_events(watcher, changes))
            break;

    const Buffer *touched_paths = &changes->touched.paths;
    if (touched_paths->size > TOUCHED_PATHS_SIZE_MAX || touched_paths->failed) {
        path_queue_done(&changes->touched);
        changes->rescan = true;
    }
}
