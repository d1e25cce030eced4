/* Sets inotify watches, and turns their events into pending changes. */
#pragma once

#include "base/map.h"
#include "daemon/scan/pending-changes.h"

typedef enum WatchKind {
    WATCH_FOLDER,         /* a scanned folder */
    WATCH_FILE,           /* a scanned file, which can be written under another name than its folder sees */
    WATCH_PATH_COMPONENT, /* a component of the path to a scanned folder or file */
    WATCH_SETTINGS,       /* a settings file, a folder of them, or a component of the path to either */
    WATCH_DATABASE,       /* an assignments database, or a component of the path to it */
    WATCH_OWN_DATABASE,   /* the database that this service writes, or a component of the path to it */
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
    Map first_by_event_key; /* the position of the first watch for a descriptor and an entry's name */
    Map known_watches;      /* by event key, kind and path */
    Strings targets;        /* where the watched paths lead, without links */
    Map known_targets;
    size_t optional_count;
} WatchSet;

typedef struct Watcher {
    int fd; /* negative without inotify */
    WatchSet current;
    WatchSet previous;        /* during a scan, the watches from before it */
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

/* Records where a watched path leads, so that a mount there can be noticed. */
void watcher_add_target(Watcher *watcher, const char *target);

/* Queues a watch for a file that has a single name. It may get another, so some such files are watched too. */
void watcher_add_optional(Watcher *watcher, const char *path);

/* Sets one of the watches that watcher_add_optional() has queued. Returns false if none is waiting. */
bool watcher_set_optional_watch(Watcher *watcher);

/* Adds the events that have arrived to the changes, without waiting for more. */
void watcher_read(Watcher *watcher, PendingChanges *changes);
