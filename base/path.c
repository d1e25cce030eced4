#include "base/path.h"

#include <limits.h>
#include <sys/stat.h>

#include "base/text.h"

static const char *append_component(Arena *arena, const char *folder, const char *name) {
    if (isempty(name) || streq(name, "."))
        return folder;
    if (!streq(name, ".."))
        return path_join(arena, folder, name);

    /* If the folder is a symbolic link, ".." leads to the parent of its target. */
    _cleanup_(freep) char *resolved = realpath(folder, NULL);
    return path_parent(arena, text_or(resolved, folder));
}

const char *path_absolute(Arena *arena, const char *path) {
    const char *rest = path;
    if (*path != '/') {
        _cleanup_(freep) char *working_folder = getcwd(NULL, 0);
        if (working_folder)
            rest = path_join(arena, working_folder, path);
    }

    const char *result = "/";
    while (*rest) {
        size_t length = strcspn(rest, "/");
        result = append_component(arena, result, arena_strndup(arena, rest, length));
        rest = text_after_separator(rest, length);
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
    if (slash == path)
        return "/";

    return arena_strndup(arena, path, (size_t)(slash - path));
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_within(const char *path, const char *folder) {
    const char *rest = startswith(path, folder);
    if (!rest)
        return false;

    return *rest == '\0' || *rest == '/' || streq(folder, "/");
}

const char *path_beside_program(Arena *arena, const char *name) {
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
        return NULL;

    const char *path = path_join(arena, path_parent(arena, program), name);
    if (access(path, F_OK) < 0)
        return NULL;

    return path;
}

const char *path_xdg(Arena *arena, const char *variable, const char *fallback) {
    const char *value = secure_getenv(variable);
    if (startswith(value, "/"))
        return value;

    const char *home = secure_getenv("HOME");
    if (startswith(home, "/"))
        return path_join(arena, home, fallback);

    return NULL;
}

static bool is_missing(const char *path) {
    struct stat status;
    return lstat(path, &status) < 0 && errno == ENOENT;
}

const char *path_dangling_link(Arena *arena, const char *path) {
    while (is_missing(path) && strchr(path, '/') && !arena->failed)
        path = path_parent(arena, path);

    struct stat status;
    bool is_dangling = lstat(path, &status) == 0 && stat(path, &status) < 0;
    return is_dangling ? path : NULL;
}
