#include "daemon/scan/path-watch.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"

/* As many as the kernel follows. */
#define LINKS_MAX 40

Way way_watch(Watcher *watcher, Arena *arena, WatchKind kind, const char *path) {
    Way way = {.end = "/"};
    for (size_t links = 0; *path && way.error == 0 && !arena->failed;) {
        char target[PATH_MAX];
        size_t length = strcspn(path, "/");
        const char *name = arena_strndup(arena, path, length), *folder = way.end;
        path += length + strspn(path + length, "/");
        if (streq(name, ".."))
            way.end = path_parent(arena, folder);
        if (!*name || streq(name, ".") || streq(name, ".."))
            continue;
        /* Watched before it is looked at, so that nothing slips through between the two. */
        bool closed = watcher_add(watcher, kind, folder, name) == -EACCES;
        way.end = path_join(arena, folder, name);
        ssize_t size = readlink(way.end, target, sizeof target - 1);
        if (size < 0 && errno != EINVAL)
            way.error = negative_errno();
        /* A folder or file that is there tells of its own moving. */
        if (closed && (size >= 0 || way.error == -ENOENT))
            way.unwatched = folder;
        if (size < 0)
            continue;
        target[size] = '\0';
        way.linked |= !*path;
        way.error = ++links > LINKS_MAX ? -ELOOP : 0;
        way.end = *target == '/' ? "/" : folder;
        path = arena_printf(arena, "%s/%s", target, path);
    }
    if (*path)
        way.end = path_join(arena, way.end, path);
    WatchSet *set = &watcher->current;
    if (!map_find(&set->known, way.end, NULL)) {
        const char *end = arena_strdup(&set->arena, way.end);
        if (map_add(&set->arena, &set->known, end, 0))
            LIST_PUSH(&set->arena, &set->ends, end);
    }
    return way;
}

bool way_is_private(const char *path) {
    static const char *const hidden[] = {"/home", "/root", "/run/user", "/tmp", "/var/tmp"};
    for (size_t i = 0; i < ELEMENTSOF(hidden); i++)
        if (path_is_within(path, hidden[i]))
            return true;
    return false;
}

const char *way_explain(Arena *arena, const char *end, int error, bool sandboxed) {
    const char *remedy = error == -EACCES ? "make it and the folders above it readable for the service"
                                          : "put it in place, or take out what names it";
    if (sandboxed && way_is_private(end))
        return arena_printf(arena,
                            "%s; %s. Its sandbox hides home and temporary folders from the system's service: "
                            "move the profiles to /usr/local/share/color/icc",
                            strerror(-error), remedy);
    return arena_printf(arena, "%s; %s", strerror(-error), remedy);
}
