/* Goes through the configured folders one entry at a time, so that queries can be answered in between. */
#pragma once

#include <dirent.h>
#include <sys/stat.h>

#include "base/map.h"
#include "base/problem.h"
#include "daemon/scan/watch.h"

#define FOLDER_LEVELS_MAX 32

typedef struct Place {
    const char *path;
    uint32_t level;
} Place;

typedef struct PlaceQueue {
    LIST(Place) list;
    size_t head;
} PlaceQueue;

typedef struct Walk {
    Arena arena;
    Watcher *watcher;
    PlaceQueue places, linked; /* links come last, so that a folder is known by its real path */
    Map visited;
    DIR *folder;
    Place current;
    Strings subfolders, subfolder_links;
    Problems problems;
} Walk;

typedef struct FoundFile {
    const char *path; /* NULL if this step found no file */
    struct stat status;
} FoundFile;

/* A root is a folder or a file. */
void walk_start(Walk *walk, const Strings *roots, Watcher *watcher);
/* Returns false at the end. */
bool walk_step(Walk *walk, Arena *arena, FoundFile *ret);
void walk_done(Walk *walk);

/* The writer's temporary files are no profiles yet. */
bool is_own_temporary(const char *path);
