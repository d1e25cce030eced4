#include "daemon/scan/path-watch.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"

/* As many as the kernel follows. */
#define LINKS_MAX 40

WatchedPath path_watch(Watcher *watcher, Arena *arena, WatchKind kind, const char *path) {
    WatchedPath watched = {.target = "/"};
    for (size_t links = 0; *path && watched.error == 0 && !arena->failed;) {
        char target[PATH_MAX];
        size_t length = strcspn(path, "/");
        const char *name = arena_strndup(arena, path, length), *folder = watched.target;
        path += length + strspn(path + length, "/");
        if (streq(name, ".."))
            watched.target = path_parent(arena, folder);
        if (!*name || streq(name, ".") || streq(name, ".."))
            continue;
        /* Watched before it is looked at, so that nothing slips through between the two. */
        bool closed = watcher_add(watcher, kind, folder, name) == -EACCES;
        watched.target = path_join(arena, folder, name);
        ssize_t size = readlink(watched.target, target, sizeof target - 1);
        if (size < 0 && errno != EINVAL)
            watched.error = negative_errno();
        /* A folder or file that is there tells of its own moving. */
        if (closed && (size >= 0 || watched.error == -ENOENT))
            watched.unwatched = folder;
        if (size < 0)
            continue;
        target[size] = '\0';
        watched.linked |= !*path;
        watched.error = ++links > LINKS_MAX ? -ELOOP : 0;
        watched.target = *target == '/' ? "/" : folder;
        path = arena_printf(arena, "%s/%s", target, path);
    }
    if (*path)
        watched.target = path_join(arena, watched.target, path);
    WatchSet *set = &watcher->current;
    if (!map_find(&set->known, watched.target, NULL)) {
        const char *end = arena_strdup(&set->arena, watched.target);
        if (map_add(&set->arena, &set->known, end, 0))
            LIST_PUSH(&set->arena, &set->targets, end);
    }
    return watched;
}

bool path_is_hidden_by_sandbox(const char *path) {
    static const char *const hidden[] = {"/home", "/root", "/run/user", "/tmp", "/var/tmp"};
    for (size_t i = 0; i < ELEMENTSOF(hidden); i++)
        if (path_is_within(path, hidden[i]))
            return true;
    return false;
}

const char *path_explain_unreachable(Arena *arena, const char *end, int error, bool sandboxed) {
    const char *remedy = error == -EACCES ? "make it and the folders above it readable for the service"
                                          : "put it in place, or take out what names it";
    if (sandboxed && path_is_hidden_by_sandbox(end))
        return arena_printf(arena,
                            "%s; %s. Its sandbox hides home and temporary folders from the system's service: "
                            "move the profiles to /usr/local/share/color/icc",
                            strerror(-error), remedy);
    return arena_printf(arena, "%s; %s", strerror(-error), remedy);
}
