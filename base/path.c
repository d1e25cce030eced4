#include "base/path.h"

#include <limits.h>
#include <sys/stat.h>

#include "base/text.h"

const char *path_absolute(Arena *arena, const char *path) {
    _cleanup_(freep) char *current = *path == '/' ? NULL : getcwd(NULL, 0);
    const char *rest = current ? path_join(arena, current, path) : path, *result = "/";
    while (*rest) {
        size_t length = strcspn(rest, "/");
        const char *name = arena_strndup(arena, rest, length);
        rest += length + (rest[length] == '/');
        if (streq(name, "..")) {
            /* The parent of a link is not the text before it. */
            _cleanup_(freep) char *real = realpath(result, NULL);
            result = path_parent(arena, text_or(real, result));
        } else if (*name && !streq(name, "."))
            result = path_join(arena, result, name);
    }
    return result;
}

const char *path_join(Arena *arena, const char *folder, const char *name) {
    return arena_printf(arena, "%s/%s", streq(folder, "/") ? "" : folder, name);
}

const char *path_parent(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return ".";
    return slash == path ? "/" : arena_strndup(arena, path, (size_t)(slash - path));
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_within(const char *path, const char *folder) {
    const char *rest = startswith(path, folder);
    return rest && (!*rest || *rest == '/' || streq(folder, "/"));
}

const char *path_beside_program(Arena *arena, const char *name) {
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
        return NULL;
    const char *path = path_join(arena, path_parent(arena, program), name);
    return access(path, F_OK) == 0 ? path : NULL;
}

const char *path_xdg(Arena *arena, const char *variable, const char *fallback) {
    const char *value = secure_getenv(variable), *home = secure_getenv("HOME");
    if (startswith(value, "/"))
        return value;
    return startswith(home, "/") ? path_join(arena, home, fallback) : NULL;
}

const char *path_dangling_link(Arena *arena, const char *path) {
    struct stat status;
    while (lstat(path, &status) < 0 && errno == ENOENT && strchr(path, '/') && !arena->failed)
        path = path_parent(arena, path);
    return lstat(path, &status) == 0 && stat(path, &status) < 0 ? path : NULL;
}
