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
    if (walk->scope.polled)
        return;

    bool is_new = map_add(&walk->arena, &walk->reported_paths, arena_strdup(&walk->arena, path), 0);
    if (!is_new)
        return;

    PROBLEM_ADD(&walk->arena, &walk->problems, SEVERITY_WARNING, code,
                "changes in {path} may go unnoticed, because {cause}; set RescanIntervalSec in iccmatchd.conf",
                path, cause);
}

/* Each file system is checked once, at the first path that is found on it. */
static void report_if_remote(FolderWalk *walk, const char *path, const struct stat *status) {
    const char *device = arena_printf(&walk->arena, "%jx", (uintmax_t)status->st_dev);
    bool is_new = map_add(&walk->arena, &walk->seen_devices, device, 0);

    if (is_new && mount_is_remote(path))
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

static void report_unreadable_folder(FolderWalk *walk, const char *folder, int error) {
    if (error == -ENOENT)
        return;

    PROBLEM_ADD(&walk->arena, &walk->problems, SEVERITY_WARNING, "folder-not-readable",
                "cannot read the folder {path}: {cause}", folder,
                path_explain_unreachable(&walk->arena, folder, error, walk->scope.sandboxed));
}

/* Watches each component of a root or a link, and returns whether it leads anywhere. A path that is simply
 * absent is reported only if it is expected. */
static bool follow_path(FolderWalk *walk, const char *path, bool expected) {
    _cleanup_(arena_done) Arena scratch = {0};
    WatchedPath watched = path_watch(walk->watcher, &scratch, WATCH_PATH_COMPONENT, path);
    if (watched.unwatched)
        report_unwatched(walk, "folder-not-watchable", watched.unwatched,
                         "the service may not read that folder");
    if (watched.error == 0)
        return true;

    bool is_absent = watched.error == -ENOENT && !watched.linked;
    bool is_hidden = walk->scope.sandboxed && path_is_hidden_by_sandbox(watched.target);
    Severity severity = is_absent && !is_hidden ? SEVERITY_INFO : SEVERITY_WARNING;
    if (!is_absent || expected)
        report_unreachable(walk, severity, path, &watched);
    return false;
}

void folder_walk_start(FolderWalk *walk, WalkScope scope, Watcher *watcher) {
    *walk = (FolderWalk){.watcher = watcher, .scope = scope};

    FOREACH (root, &scope.roots) {
        bool expected = strings_contain(&scope.expected, *root);
        if (follow_path(walk, *root, expected))
            LIST_PUSH(&walk->arena, &walk->direct.list, (WalkItem){.path = arena_strdup(&walk->arena, *root)});
    }
}

void folder_walk_done(FolderWalk *walk) {
    if (walk->folder)
        closedir(walk->folder);
    arena_done(&walk->arena);
    *walk = (FolderWalk){0};
}

/* Does nothing for a folder that has been reached by another path already. */
static void open_folder(FolderWalk *walk, WalkItem item, const struct stat *status) {
    Arena *arena = &walk->arena;
    const char *inode = arena_printf(arena, "%jx:%jx", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
    if (!map_add(arena, &walk->seen_folders, inode, 0))
        return;

    if (item.level > FOLDER_LEVELS_MAX) {
        PROBLEM_ADD(arena, &walk->problems, SEVERITY_WARNING, "folder-too-deep",
                    "a folder is past the limit of {limit} levels and is not scanned: {path}",
                    arena_printf(arena, "%d", FOLDER_LEVELS_MAX), item.path);
        return;
    }

    /* The folder is watched before it is read, so that no change slips through between the two. */
    watcher_add(walk->watcher, WATCH_FOLDER, item.path, NULL);

    walk->current = item;
    if (access(item.path, X_OK) == 0)
        walk->folder = opendir(item.path);
    if (!walk->folder)
        report_unreadable_folder(walk, item.path, negative_errno());
}

/* The item is a folder, or a root that is a single file. */
static void visit_queued_item(FolderWalk *walk, WalkItem item, FoundFile *ret) {
    if (stat(item.path, &ret->status) < 0)
        return;
    report_if_remote(walk, item.path, &ret->status);

    if (S_ISREG(ret->status.st_mode)) {
        watcher_add(walk->watcher, WATCH_FILE, item.path, NULL);
        ret->path = item.path;
    } else if (S_ISDIR(ret->status.st_mode)) {
        open_folder(walk, item, &ret->status);
    }
}

/* Moves the paths into the queue. They are sorted first, so that the file system's order does not decide by
 * which of two paths a folder is reached. */
static void enqueue_subfolders(FolderWalk *walk, Strings *paths, WalkQueue *queue) {
    strings_sort(paths);
    FOREACH (path, paths)
        LIST_PUSH(&walk->arena, &queue->list, (WalkItem){.path = *path, .level = walk->current.level + 1});
    paths->count = 0;
}

static void close_folder(FolderWalk *walk) {
    closedir(TAKE(walk->folder));
    enqueue_subfolders(walk, &walk->subfolders, &walk->direct);
    enqueue_subfolders(walk, &walk->subfolder_links, &walk->linked);
}

void folder_walk_watch_file(Watcher *watcher, const char *path, const struct stat *status) {
    if (status->st_nlink > 1)
        watcher_add(watcher, WATCH_FILE, path, NULL);
    else
        watcher_add_optional(watcher, path);
}

static void visit_folder_entry(FolderWalk *walk, Arena *arena, const char *name, FoundFile *ret) {
    if (is_own_file(name) || fstatat(dirfd(walk->folder), name, &ret->status, AT_SYMLINK_NOFOLLOW) < 0)
        return;

    const char *path = path_join(arena, walk->current.path, name);
    bool is_link = S_ISLNK(ret->status.st_mode);
    if (is_link && (!follow_path(walk, path, /* expected= */ false) || stat(path, &ret->status) < 0))
        return;

    /* Hidden folders hold wastebaskets, snapshots and version control. */
    if (S_ISDIR(ret->status.st_mode) && name[0] != '.') {
        Strings *subfolders = is_link ? &walk->subfolder_links : &walk->subfolders;
        LIST_PUSH(&walk->arena, subfolders, arena_strdup(&walk->arena, path));
    }
    if (!S_ISREG(ret->status.st_mode))
        return;

    ret->path = path;
    if (is_link) {
        report_if_remote(walk, path, &ret->status);
        watcher_add(walk->watcher, WATCH_FILE, path, NULL);
    } else {
        folder_walk_watch_file(walk->watcher, path, &ret->status);
    }
}

static void read_next_entry(FolderWalk *walk, Arena *arena, FoundFile *ret) {
    errno = 0;
    const struct dirent *entry = readdir(walk->folder);
    if (entry) {
        visit_folder_entry(walk, arena, entry->d_name, ret);
        return;
    }

    if (errno != 0)
        report_unreadable_folder(walk, walk->current.path, -errno);
    close_folder(walk);
}

static bool queue_is_empty(const WalkQueue *queue) {
    return queue->head >= queue->list.count;
}

bool folder_walk_step(FolderWalk *walk, Arena *arena, FoundFile *ret) {
    ret->path = NULL;
    if (walk->folder) {
        read_next_entry(walk, arena, ret);
        return true;
    }

    WalkQueue *queue = queue_is_empty(&walk->direct) ? &walk->linked : &walk->direct;
    if (queue_is_empty(queue))
        return false;

    WalkItem item = queue->list.items[queue->head];
    queue->head++;
    visit_queued_item(walk, item, ret);
    return true;
}
