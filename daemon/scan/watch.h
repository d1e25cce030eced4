/* Turns inotify's events into work. */
#pragma once

#include "base/buffer.h"

typedef enum WatchKind {
    WATCH_FOLDER,   /* a scanned folder */
    WATCH_FILE,     /* a scanned file that may live outside the scanned folders */
    WATCH_ROOT,     /* the way to a configured folder, which may not exist yet */
    WATCH_SETTINGS, /* a settings file or a folder of them, or the way there */
    WATCH_DATABASE, /* the same for a database, which is opened for writing even to be read */
} WatchKind;

typedef struct Watch {
    int descriptor;
    WatchKind kind;
    const char *path; /* what is watched */
    const char *name; /* if set, only this entry of the folder matters */
} Watch;

typedef struct WatchSet {
    Arena arena;
    LIST(Watch) list;
} WatchSet;

typedef struct Watcher {
    int fd; /* negative without inotify */
    WatchSet current, previous;
    int failure; /* why a watch could not be set, as a negative errno */
} Watcher;

/* Paths wait in a queue of terminated strings. */
typedef struct PathQueue {
    Buffer paths;
    size_t head, last;
} PathQueue;

typedef struct Changes {
    PathQueue touched;
    bool rescan, reload;
} Changes;

void path_queue_push(PathQueue *queue, const char *path);
/* A copy in the arena, or NULL. */
const char *path_queue_pop(PathQueue *queue, Arena *arena);

static inline bool path_queue_is_empty(const PathQueue *queue) {
    return queue->head == queue->paths.size;
}

void watcher_open(Watcher *watcher);
void watcher_done(Watcher *watcher);
/* A full scan sets its watches anew. The old ones stay in force until it ends. */
void watcher_begin_scan(Watcher *watcher);
void watcher_end_scan(Watcher *watcher);
void watcher_add(Watcher *watcher, WatchKind kind, const char *path);
bool watcher_has_folder(const Watcher *watcher, const char *path);
void watcher_read(Watcher *watcher, Changes *changes);
