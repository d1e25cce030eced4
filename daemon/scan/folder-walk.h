/* Goes through the configured folders one entry at a time, so that queries can be answered in between. */
#pragma once

#include <dirent.h>
#include <sys/stat.h>

#include "base/map.h"
#include "base/problem.h"
#include "daemon/scan/path-watch.h"

#define FOLDER_LEVELS_MAX 32

typedef struct WalkItem {
    const char *path;
    uint32_t level;
} WalkItem;

typedef struct WalkQueue {
    LIST(WalkItem) list;
    size_t head;
} WalkQueue;

typedef struct WalkScope {
    Strings roots;    /* folders or files */
    Strings expected; /* those of them that somebody has named, so that their absence is worth a word */
    bool sandboxed;
    bool polled; /* scans are repeated, so it does not matter what cannot be watched */
} WalkScope;

typedef struct FolderWalk {
    Arena arena;
    WalkScope scope;
    Watcher *watcher;
    WalkQueue direct, linked; /* links come last, so that a folder is known by its real path */
    Map visited;
    DIR *folder;
    WalkItem current;
    Strings subfolders, subfolder_links;
    Problems problems, unreachable;
} FolderWalk;

typedef struct FoundFile {
    const char *path; /* NULL if this step found no file */
    struct stat status;
} FoundFile;

void folder_walk_start(FolderWalk *walk, WalkScope scope, Watcher *watcher);
/* Returns false at the end. */
bool folder_walk_step(FolderWalk *walk, Arena *arena, FoundFile *ret);
void folder_walk_done(FolderWalk *walk);

/* For a file that is no symbolic link. */
void folder_walk_watch_file(Watcher *watcher, const char *path, const struct stat *status);
/* The writer's temporary files are no profiles yet, and the databases may lie in a scanned folder. */
bool is_own_file(const char *path);
