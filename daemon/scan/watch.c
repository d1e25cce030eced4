#include "daemon/scan/watch.h"

#include <stdalign.h>
#include <sys/inotify.h>

#include "base/bitmap.h"
#include "base/file.h"
#include "base/text.h"

#define ENTRY_EVENTS (IN_CREATE | IN_DELETE | IN_MOVED_FROM | IN_MOVED_TO)
#define SELF_EVENTS (IN_DELETE_SELF | IN_MOVE_SELF)
#define CONTENT_EVENTS (IN_MODIFY | IN_CLOSE_WRITE | IN_ATTRIB)
/* Past this, looking at every file is cheaper than remembering which ones changed. */
#define QUEUE_MAX MIB

void path_queue_push(PathQueue *queue, const char *path) {
    if (!path_queue_is_empty(queue) && streq(buffer_text(&queue->paths) + queue->last, path))
        return;
    queue->last = queue->paths.size;
    buffer_add(&queue->paths, path, strlen(path) + 1);
}

const char *path_queue_pop(PathQueue *queue, Arena *arena) {
    if (path_queue_is_empty(queue))
        return NULL;
    const char *first = buffer_text(&queue->paths) + queue->head, *path = arena_strdup(arena, first);
    queue->head += strlen(first) + 1;
    if (path_queue_is_empty(queue)) {
        buffer_done(&queue->paths);
        *queue = (PathQueue){0};
    }
    return path;
}

void watcher_open(Watcher *watcher) {
    *watcher = (Watcher){.fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    if (watcher->fd < 0)
        watcher->failure = negative_errno();
}

void watcher_done(Watcher *watcher) {
    closep(&watcher->fd);
    arena_done(&watcher->current.arena);
    arena_done(&watcher->previous.arena);
}

void watcher_begin_scan(Watcher *watcher) {
    watcher_end_scan(watcher);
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

static bool add_watch(Watcher *watcher, WatchKind kind, const char *path, const char *name, uint32_t events) {
    WatchSet *set = &watcher->current;
    int descriptor = inotify_add_watch(watcher->fd, path, events | SELF_EVENTS | IN_MASK_ADD);
    if (descriptor < 0) {
        if (errno == ENOSPC || errno == ENOMEM)
            watcher->failure = negative_errno();
        return false;
    }
    /* Linked files and settings are watched again at each change, in case they were replaced. */
    for (size_t i = 0; kind != WATCH_FOLDER && i < set->list.count; i++) {
        const Watch *old = &set->list.items[i];
        if (old->descriptor == descriptor && old->kind == kind && streq(old->path, path) &&
            streq(text_or(old->name, ""), text_or(name, "")))
            return true;
    }
    LIST_PUSH(&set->arena, &set->list,
              (Watch){descriptor, kind, arena_strdup(&set->arena, path), arena_strdup(&set->arena, name)});
    return true;
}

void watcher_add(Watcher *watcher, WatchKind kind, const char *path) {
    _cleanup_(arena_done) Arena arena = {0};
    if (watcher->fd < 0)
        return;
    uint32_t written = kind == WATCH_SETTINGS   ? IN_CLOSE_WRITE
                       : kind == WATCH_DATABASE ? IN_MODIFY
                                                : CONTENT_EVENTS;
    if (kind != WATCH_ROOT)
        add_watch(watcher, kind, path, NULL, ENTRY_EVENTS | written);
    if (kind == WATCH_FOLDER || kind == WATCH_FILE)
        return;
    /* The nearest folder above that exists. A new settings file is complete when it is closed. */
    uint32_t events = ENTRY_EVENTS | IN_ONLYDIR | (kind == WATCH_SETTINGS ? IN_CLOSE_WRITE : 0);
    for (; strlen(path) > 1; path = path_parent(&arena, path), events &= ~(uint32_t)IN_CLOSE_WRITE)
        if (add_watch(watcher, kind, path_parent(&arena, path), path_name(path), events))
            return;
}

bool watcher_has_folder(const Watcher *watcher, const char *path) {
    FOREACH (watch, &watcher->current.list)
        if (watch->kind == WATCH_FOLDER && streq(watch->path, path))
            return true;
    return false;
}

static void note_entry(const Watch *watch, const struct inotify_event *event, Changes *changes) {
    _cleanup_(arena_done) Arena arena = {0};
    if (event->len == 0 || (event->mask & IN_ISDIR))
        changes->rescan = true;
    else
        path_queue_push(&changes->touched, path_join(&arena, watch->path, event->name));
    changes->rescan |= arena.failed;
}

/* A settings file that is still being written would be read as half of itself, or as empty. */
static bool calls_for_reload(const Watch *watch, const struct inotify_event *event) {
    _cleanup_(arena_done) Arena arena = {0};
    struct stat status;
    if (watch->kind == WATCH_DATABASE)
        return !(event->mask & (IN_CLOSE_WRITE | IN_ATTRIB));
    if (event->mask & IN_CREATE)
        return lstat(path_join(&arena, watch->path, event->name), &status) == 0 &&
               (!S_ISREG(status.st_mode) || status.st_nlink > 1);
    return !(event->mask & (IN_MODIFY | IN_ATTRIB));
}

static void note_event(const WatchSet *set, const struct inotify_event *event, Changes *changes) {
    FOREACH (watch, &set->list) {
        if (watch->descriptor != event->wd ||
            (watch->name && event->len > 0 && !streq(watch->name, event->name)))
            continue;
        if (watch->kind == WATCH_FOLDER)
            note_entry(watch, event, changes);
        else if (watch->kind == WATCH_FILE)
            path_queue_push(&changes->touched, watch->path);
        else if (watch->kind == WATCH_ROOT)
            changes->rescan = true;
        else
            changes->reload |= calls_for_reload(watch, event);
    }
}

void watcher_read(Watcher *watcher, Changes *changes) {
    alignas(struct inotify_event) char events[16 * KIB];
    ssize_t size = read(watcher->fd, events, sizeof events);
    for (ssize_t offset = 0; offset < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(events + offset);
        offset += (ssize_t)(sizeof *event + event->len);
        if (event->mask & IN_Q_OVERFLOW)
            changes->rescan = changes->reload = true;
        if (event->mask & IN_IGNORED)
            continue;
        note_event(&watcher->current, event, changes);
        note_event(&watcher->previous, event, changes);
    }
    if (changes->touched.paths.size > QUEUE_MAX || changes->touched.paths.failed) {
        buffer_done(&changes->touched.paths);
        changes->touched = (PathQueue){0};
        changes->rescan = true;
    }
}
