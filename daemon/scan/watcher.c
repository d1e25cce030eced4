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
/* Past this, looking at every file is cheaper than remembering which ones changed. */
#define QUEUE_MAX MIB
/* Watches come from a budget that all of a user's programs share. */
#define OPTIONAL_FILES_MAX 1024
#define READS_MAX 64
/* Editors and installers remove a file before they write it anew. */
#define REPLACING_USEC (200 * USEC_PER_MSEC)
#define WRITING_USEC (10 * USEC_PER_SEC)
#define KEY_SIZE (NAME_MAX + 16)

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
    _cleanup_(buffer_done) Buffer kept = {0};
    FOREACH (watch, &watcher->current.list)
        bitmap_add(&kept, (uint64_t)watch->descriptor);
    FOREACH (watch, &watcher->previous.list)
        if (bitmap_add(&kept, (uint64_t)watch->descriptor))
            inotify_rm_watch(watcher->fd, watch->descriptor);
    arena_done(&watcher->previous.arena);
    watcher->previous = (WatchSet){0};
}

static bool is_database(WatchKind kind) {
    return kind == WATCH_DATABASE || kind == WATCH_OWN_DATABASE;
}

/* name is NULL for every entry, and "" for the folder itself. */
static const char *event_key(char key[static KEY_SIZE], int descriptor, const char *name) {
    snprintf(key, KEY_SIZE, "%d%s%s", descriptor, name ? "/" : "", text_or(name, ""));
    return key;
}

static void remember(WatchSet *set, Watch watch, const char *name) {
    _cleanup_(arena_done) Arena scratch = {0};
    char key[KEY_SIZE];
    size_t first, position = set->list.count;
    event_key(key, watch.descriptor, name);
    const char *identity = arena_printf(&scratch, "%s %d %s", key, watch.kind, watch.path);
    if (map_find(&set->known, identity, NULL))
        return;
    identity = arena_strdup(&set->arena, identity);
    watch.path = identity + strlen(identity) - MIN(strlen(identity), strlen(watch.path));
    LIST_PUSH(&set->arena, &set->list, watch);
    if (!map_add(&set->arena, &set->known, identity, 0))
        return;
    if (!map_find(&set->first, key, &first)) {
        map_add(&set->arena, &set->first, arena_strdup(&set->arena, key), position);
        return;
    }
    set->list.items[position].next = set->list.items[first].next;
    set->list.items[first].next = position;
}

int watcher_add(Watcher *watcher, WatchKind kind, const char *path, const char *name) {
    /* A new settings file is complete when it is closed, which may be before it can be watched itself. */
    uint32_t written = name                ? (kind == WATCH_SETTINGS ? IN_CLOSE_WRITE : 0)
                       : is_database(kind) ? IN_MODIFY
                                           : CONTENT_EVENTS;
    if (watcher->fd < 0)
        return 0;
    int descriptor = inotify_add_watch(watcher->fd, path, ENTRY_EVENTS | SELF_EVENTS | written | IN_MASK_ADD);
    if (descriptor < 0) {
        if (errno == ENOSPC || errno == ENOMEM)
            watcher->failure = negative_errno();
        return negative_errno();
    }
    remember(&watcher->current, (Watch){descriptor, kind, path, 0}, name);
    if (name)
        remember(&watcher->current, (Watch){descriptor, kind, path, 0}, "");
    return 0;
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
    int failure = watcher->failure;
    if (path && failure == 0)
        watcher_add(watcher, WATCH_FILE, path, NULL);
    watcher->failure = failure;
    return path;
}

static void note_entry(const Watch *watch, const struct inotify_event *event, PendingChanges *changes) {
    _cleanup_(arena_done) Arena arena = {0};
    if (event->len == 0 || (event->mask & IN_ISDIR))
        changes->rescan = true;
    else
        path_queue_push(&changes->touched, path_join(&arena, watch->path, event->name));
    changes->moved |= (event->mask & IN_MOVE) != 0;
    if (event->mask & IN_MOVE)
        changes->half_moved = event->mask & IN_MOVED_FROM;
    changes->rescan |= arena.failed;
}

/* A settings file that is still being written would be read as half of itself, or as empty. */
static void note_settings(const Watch *watch, const struct inotify_event *event, PendingChanges *changes) {
    _cleanup_(arena_done) Arena arena = {0};
    const char *path = path_join(&arena, watch->path, event->len > 0 ? event->name : "");
    struct stat status;
    bool removed = event->mask & (IN_DELETE | IN_MOVED_FROM | IN_DELETE_SELF | IN_MOVE_SELF) ||
                   (event->len == 0 && (event->mask & IN_ATTRIB));
    bool opened = (event->mask & IN_CREATE) && lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                  status.st_nlink == 1;
    if (opened || (event->mask & IN_MODIFY)) {
        changes->reload_at = now_usec() + WRITING_USEC;
    } else if (removed && changes->reload_at == 0) {
        changes->reload_at = now_usec() + REPLACING_USEC;
        changes->reload_awaited = true;
    } else if (!removed)
        changes->reload = true;
}

static bool is_dropin_name(const char *name) {
    return *name != '.' && (text_has_suffix(name, ".csv") || text_has_suffix(name, ".json"));
}

static void note_event(const WatchSet *set, const char *name, const struct inotify_event *event,
                       PendingChanges *changes) {
    char key[KEY_SIZE];
    size_t position;
    if (!map_find(&set->first, event_key(key, event->wd, name), &position))
        return;
    do {
        const Watch watch = set->list.items[position];
        position = watch.next;
        if (watch.kind == WATCH_FOLDER)
            note_entry(&watch, event, changes);
        else if (watch.kind == WATCH_FILE)
            path_queue_push(&changes->touched, watch.path);
        else if (watch.kind == WATCH_PATH_COMPONENT)
            changes->rescan |= !(event->mask & CONTENT_EVENTS);
        else if (watch.kind == WATCH_DATABASE)
            changes->reload |= !(event->mask & IN_CLOSE_WRITE);
        else if (watch.kind == WATCH_OWN_DATABASE)
            changes->own_database_changed |= !(event->mask & IN_CLOSE_WRITE);
        else if (name || event->len == 0 || is_dropin_name(event->name))
            note_settings(&watch, event, changes);
    } while (position != 0);
}

static bool read_some(Watcher *watcher, PendingChanges *changes) {
    alignas(struct inotify_event) char events[16 * KIB];
    const WatchSet *const sets[] = {&watcher->current, &watcher->previous};
    ssize_t size = read(watcher->fd, events, sizeof events);
    for (ssize_t offset = 0; offset < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(events + offset);
        offset += (ssize_t)(sizeof *event + event->len);
        if (event->mask & IN_Q_OVERFLOW)
            changes->rescan = changes->reload = true;
        for (size_t i = 0; i < ELEMENTSOF(sets) && !(event->mask & IN_IGNORED); i++) {
            note_event(sets[i], NULL, event, changes);
            note_event(sets[i], event->len > 0 ? event->name : "", event, changes);
        }
    }
    return size > 0;
}

void watcher_read(Watcher *watcher, PendingChanges *changes) {
    for (size_t i = 0; i < READS_MAX && read_some(watcher, changes); i++)
        continue;
    if (changes->touched.paths.size > QUEUE_MAX || changes->touched.paths.failed) {
        path_queue_done(&changes->touched);
        changes->rescan = true;
    }
}
