#include "daemon/scan/walk.h"

#include <fcntl.h>

#include "base/file.h"
#include "base/text.h"

bool is_own_temporary(const char *path) {
    return startswith(path_name(path), ".iccmatch-");
}

void walk_start(Walk *walk, const Strings *roots, Watcher *watcher) {
    *walk = (Walk){.watcher = watcher};
    FOREACH (root, roots) {
        LIST_PUSH(&walk->arena, &walk->places.list, (Place){arena_strdup(&walk->arena, *root), 0});
        watcher_add(watcher, WATCH_ROOT, *root);
    }
}

void walk_done(Walk *walk) {
    if (walk->folder)
        closedir(walk->folder);
    arena_done(&walk->arena);
    *walk = (Walk){0};
}

static void enter(Walk *walk, Place place, FoundFile *ret) {
    Arena *arena = &walk->arena;
    if (stat(place.path, &ret->status) < 0)
        return;
    if (S_ISREG(ret->status.st_mode)) {
        watcher_add(walk->watcher, WATCH_FILE, place.path);
        ret->path = place.path;
    }
    if (!S_ISDIR(ret->status.st_mode) ||
        !map_add(arena, &walk->visited,
                 arena_printf(arena, "%jx:%jx", (uintmax_t)ret->status.st_dev, (uintmax_t)ret->status.st_ino),
                 0))
        return;
    if (place.level > FOLDER_LEVELS_MAX) {
        problems_add(arena, &walk->problems, SEVERITY_WARNING,
                     "a folder is past the limit of %d levels and is not scanned: %s", FOLDER_LEVELS_MAX,
                     place.path);
        return;
    }
    /* Watched before it is read, so that nothing slips through between the two. */
    watcher_add(walk->watcher, WATCH_FOLDER, place.path);
    walk->current = place;
    walk->folder = opendir(place.path);
    if (!walk->folder)
        problems_add(arena, &walk->problems, SEVERITY_WARNING, "cannot read the folder %s: %s", place.path,
                     strerror(errno));
}

/* Sorted, so that which of two ways to a folder is taken does not depend on the file system. */
static void enqueue(Walk *walk, Strings *paths, PlaceQueue *queue) {
    strings_sort(paths);
    FOREACH (path, paths)
        LIST_PUSH(&walk->arena, &queue->list, (Place){*path, walk->current.level + 1});
    paths->count = 0;
}

static void read_entry(Walk *walk, Arena *arena, FoundFile *ret) {
    const struct dirent *entry = readdir(walk->folder);
    if (!entry) {
        closedir(TAKE(walk->folder));
        enqueue(walk, &walk->subfolders, &walk->places);
        enqueue(walk, &walk->subfolder_links, &walk->linked);
        return;
    }
    if (fstatat(dirfd(walk->folder), entry->d_name, &ret->status, AT_SYMLINK_NOFOLLOW) < 0)
        return;
    bool link = S_ISLNK(ret->status.st_mode);
    if (link && fstatat(dirfd(walk->folder), entry->d_name, &ret->status, 0) < 0)
        return;

    /* Hidden folders hold wastebaskets, snapshots and version control. */
    if (S_ISDIR(ret->status.st_mode) && entry->d_name[0] != '.') {
        Strings *list = link ? &walk->subfolder_links : &walk->subfolders;
        LIST_PUSH(&walk->arena, list, path_join(&walk->arena, walk->current.path, entry->d_name));
    }
    if (!S_ISREG(ret->status.st_mode) || is_own_temporary(entry->d_name))
        return;
    ret->path = path_join(arena, walk->current.path, entry->d_name);
    if (link)
        watcher_add(walk->watcher, WATCH_FILE, ret->path);
}

bool walk_step(Walk *walk, Arena *arena, FoundFile *ret) {
    PlaceQueue *queue = walk->places.head < walk->places.list.count ? &walk->places : &walk->linked;
    ret->path = NULL;
    if (walk->folder)
        read_entry(walk, arena, ret);
    else if (queue->head < queue->list.count)
        enter(walk, queue->list.items[queue->head++], ret);
    else
        return false;
    return true;
}
