/* Turns inotify's events into work. */
#pragma once

#include "base/map.h"
#include "daemon/scan/pending-changes.h"

typedef enum WatchKind {
    WATCH_FOLDER,         /* a scanned folder */
    WATCH_FILE,           /* a scanned file, which can be written under another name than its folder sees */
    WATCH_PATH_COMPONENT, /* a step on the way to either */
    WATCH_SETTINGS,       /* a settings file, a folder of them, or a step on the way there */
    WATCH_DATABASE,       /* the same for a database, which is opened for writing even to be read */
    WATCH_OWN_DATABASE,
} WatchKind;

typedef struct Watch {
    int descriptor;
    WatchKind kind;
    const char *path;
    size_t next; /* the position of another watch for the same events; 0 for none */
} Watch;

typedef struct WatchSet {
    Arena arena;
    LIST(Watch) list;
    Map first;       /* by descriptor and name, and by descriptor alone for what happens to a folder itself */
    Map known;       /* by kind, descriptor and path */
    Strings targets; /* where the ways lead, without links */
    size_t optional_count;
} WatchSet;

typedef struct Watcher {
    int fd; /* negative without inotify */
    WatchSet current, previous;
    PathQueue optional_files; /* files to watch when there is nothing else to do */
    int failure;              /* why a watch could not be set, as a negative errno */
} Watcher;

void watcher_open(Watcher *watcher);
void watcher_done(Watcher *watcher);
/* A full scan sets its watches anew. The old ones stay in force until it ends. */
void watcher_begin_scan(Watcher *watcher);
void watcher_end_scan(Watcher *watcher);

/* With a name, path is a folder of which only that entry matters. Returns a negative errno on failure. */
int watcher_add(Watcher *watcher, WatchKind kind, const char *path, const char *name);
/* For a file with a single name. It may get another, so some of these are watched too. */
void watcher_add_optional(Watcher *watcher, const char *path);
/* Sets one of those watches. Returns false if none is waiting. */
bool watcher_set_optional_watch(Watcher *watcher);
void watcher_read(Watcher *watcher, PendingChanges *changes);
