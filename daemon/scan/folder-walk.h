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
    uint32_t level; /* its depth below the root, which has level 0 */
} WalkItem;

typedef struct WalkQueue {
    LIST(WalkItem) list;
    size_t head; /* the position of the next item to visit */
} WalkQueue;

typedef struct WalkScope {
    Strings roots;    /* folders or files */
    Strings expected; /* the roots that somebody has named, so that their absence is reported */
    bool sandboxed;   /* the service runs in the system service's sandbox */
    bool polled;      /* scans are repeated, so it does not matter what cannot be watched */
} WalkScope;

typedef struct FolderWalk {
    Arena arena;
    WalkScope scope;
    Watcher *watcher;
    WalkQueue direct, linked; /* links come last, so that a folder is known by its real path */
    Map seen_devices;
    Map seen_folders;                    /* by device and inode */
    Map reported_paths;                  /* the paths that were reported as unwatched */
    DIR *folder;                         /* the folder that is being read, or NULL */
    WalkItem current;                    /* the path and level of the open folder */
    Strings subfolders, subfolder_links; /* found in the open folder so far */
    Problems problems;
    Problems unreachable; /* roots and links that lead nowhere */
} FolderWalk;

typedef struct FoundFile {
    const char *path; /* NULL if this step found no file */
    struct stat status;
} FoundFile;

void folder_walk_start(FolderWalk *walk, WalkScope scope, Watcher *watcher);

/* Visits one more entry, and sets the watches that it needs. Returns false at the end. */
bool folder_walk_step(FolderWalk *walk, Arena *arena, FoundFile *ret);

void folder_walk_done(FolderWalk *walk);

/* Watches a file for writes under another of its hard links. The path must not be a symbolic link. */
void folder_walk_watch_file(Watcher *watcher, const char *path, const struct stat *status);

/* Returns whether the file is one of iccmatch's own, which scans skip. Its temporary files are no profiles yet,
 * and its databases may lie in a scanned folder. */
bool is_own_file(const char *path);
