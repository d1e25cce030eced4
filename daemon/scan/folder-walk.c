#include "daemon/scan/folder-walk.h"

#include <fcntl.h>

#include "base/file.h"
#include "base/text.h"
#include "daemon/scan/mounts.h"

bool is_own_file(const char *path) {
    const char *name = path_name(path);
    return startswith(name, ".iccmatch-") || startswith(name, "index.db") || startswith(name, "assignments.db");
}

/* Each path is reported once, and not at all if scans are repeated anyway. */
static void report_unwatched(FolderWalk *walk, const char *code, const char *path, const char *cause) {
    if (walk->scope.polled || !map_add(&walk->arena, &walk->visited, arena_strdup(&walk->arena, path), 0))
        return;

    PROBLEM_ADD(&walk->arena, &walk->problems, SEVERITY_WARNING, code,
                "changes in {path} may go unnoticed, because {cause}; set RescanIntervalSec in iccmatchd.conf",
                path, cause);
}

static void check_device(FolderWalk *walk, const char *path, const struct stat *status) {
    if (map_add(&walk->arena, &walk->visited, arena_printf(&walk->arena, "%jx", (uintmax_t)status->st_dev),
                0) &&
        mount_is_remote(path))
        report_unwatched(walk, "remote-file-system", path, "it is on a network or user-space file system");
}

static void report_unreachable(FolderWalk *walk, Severity severity, const char *path,
                               const WatchedPath *watched) {
    _cleanup_(arena_done) Arena scratch = {0};
    const char *cause =
        path_explain_unreachable(&scratch, watched->target, watched->error, walk->scope.sandboxed);

    if (watched->linked)
        PROBLEM_ADD(&walk->arena, &walk->unreachable, severity, "link-unreachable",
                    "cannot reach {path}, a link to {target}: {cause}", path, watched->target, cause);
    else
        PROBLEM_ADD(&walk->arena, &walk->unreachable, severity, "path-unreachable",
                    "cannot reach {path}: {cause}", path, cause);
}

/* Returns whether the path leads anywhere. */
static bool follow(FolderWalk *walk, const char *path, bool expected) {
    _cleanup_(arena_done) Arena scratch = {0};
    WatchedPath watched = path_watch(walk->watcher, &scratch, WATCH_PATH_COMPONENT, path);
    if (watched.unwatched)
        report_unwatched(walk, "folder-not-watchable", watched.unwatched,
                         "the service may not read that folder");

    bool absent = watched.error == -ENOENT && !watched.linked;
    bool hidden = walk->scope.sandboxed && path_is_hidden_by_sandbox(watched.target);
    if (watched.error < 0 && (!absent || expected))
        report_unreachable(walk, absent && !hidden ? SEVERITY_INFO : SEVERITY_WARNING, path, &watched);

    return watched.error == 0;
}

void folder_walk_start(FolderWalk *walk, WalkScope scope, Watcher *watcher) {
    *walk = (FolderWalk){.watcher = watcher, .scope = scope};
    FOREACH (root, &scope.roots)
        if (follow(walk, *root, strings_contain(&scope.expected, *root)))
            LIST_PUSH(&walk->arena, &walk->direct.list, (WalkItem){arena_strdup(&walk->arena, *root), 0});
}

void folder_walk_done(FolderWalk *walk) {
    if (walk->folder)
        closedir(walk->folder);
    arena_done(&walk->arena);
    *walk = (FolderWalk){0};
}

static void note_closed(FolderWalk *walk, const char *folder, int error) {
    if (error != -ENOENT)
        PROBLEM_ADD(&walk->arena, &walk->problems, SEVERITY_WARNING, "folder-not-readable",
                    "cannot read the folder {path}: {cause}", folder,
                    path_explain_unreachable(&walk->arena, folder, error, walk->scope.sandboxed));
}

static void enter(FolderWalk *walk, WalkItem item, FoundFile *ret) {
    Arena *arena = &walk->arena;
    if (stat(item.path, &ret->status) < 0)
        return;
    check_device(walk, item.path, &ret->status);
    if (S_ISREG(ret->status.st_mode)) {
        watcher_add(walk->watcher, WATCH_FILE, item.path, NULL);
        ret->path = item.path;
    }
    if (!S_ISDIR(ret->status.st_mode) ||
        !map_add(arena, &walk->visited,
                 arena_printf(arena, "%jx:%jx", (uintmax_t)ret->status.st_dev, (uintmax_t)ret->status.st_ino),
                 0))
        return;
    if (item.level > FOLDER_LEVELS_MAX) {
        PROBLEM_ADD(arena, &walk->problems, SEVERITY_WARNING, "folder-too-deep",
                    "a folder is past the limit of {limit} levels and is not scanned: {path}",
                    arena_printf(arena, "%d", FOLDER_LEVELS_MAX), item.path);
        return;
    }
    /* Watched before it is read, so that nothing slips through between the two. */
    watcher_add(walk->watcher, WATCH_FOLDER, item.path, NULL);
    walk->current = item;
    walk->folder = access(item.path, X_OK) == 0 ? opendir(item.path) : NULL;
    if (!walk->folder)
        note_closed(walk, item.path, negative_errno());
}

/* Sorted, so that which of two ways to a folder is taken does not depend on the file system. */
static void enqueue(FolderWalk *walk, Strings *paths, WalkQueue *queue) {
    strings_sort(paths);
    FOREACH (path, paths)
        LIST_PUSH(&walk->arena, &queue->list, (WalkItem){*path, walk->current.level + 1});
    paths->count = 0;
}

void folder_walk_watch_file(Watcher *watcher, const char *path, const struct stat *status) {
    if (status->st_nlink > 1)
        watcher_add(watcher, WATCH_FILE, path, NULL);
    else
        watcher_add_optional(watcher, path);
}

static void read_entry(FolderWalk *walk, Arena *arena, FoundFile *ret) {
    errno = 0;
    const struct dirent *entry = readdir(walk->folder);
    if (!entry) {
        if (errno != 0)
            note_closed(walk, walk->current.path, -errno);
        closedir(TAKE(walk->folder));
        enqueue(walk, &walk->subfolders, &walk->direct);
        enqueue(walk, &walk->subfolder_links, &walk->linked);
        return;
    }
    if (is_own_file(entry->d_name) ||
        fstatat(dirfd(walk->folder), entry->d_name, &ret->status, AT_SYMLINK_NOFOLLOW) < 0)
        return;
    const char *path = path_join(arena, walk->current.path, entry->d_name);
    bool link = S_ISLNK(ret->status.st_mode);
    if (link && (!follow(walk, path, /* expected= */ false) || stat(path, &ret->status) < 0))
        return;

    /* Hidden folders hold wastebaskets, snapshots and version control. */
    if (S_ISDIR(ret->status.st_mode) && entry->d_name[0] != '.') {
        Strings *list = link ? &walk->subfolder_links : &walk->subfolders;
        LIST_PUSH(&walk->arena, list, arena_strdup(&walk->arena, path));
    }
    if (!S_ISREG(ret->status.st_mode))
        return;
    ret->path = path;
    if (link) {
        check_device(walk, path, &ret->status);
        watcher_add(walk->watcher, WATCH_FILE, path, NULL);
    } else
        folder_walk_watch_file(walk->watcher, path, &ret->status);
}

bool folder_walk_step(FolderWalk *walk, Arena *arena, FoundFile *ret) {
    WalkQueue *queue = walk->direct.head < walk->direct.list.count ? &walk->direct : &walk->linked;
    ret->path = NULL;
    if (walk->folder)
        read_entry(walk, arena, ret);
    else if (queue->head < queue->list.count)
        enter(walk, queue->list.items[queue->head++], ret);
    else
        return false;
    return true;
}
