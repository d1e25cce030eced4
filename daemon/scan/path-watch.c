#include "daemon/scan/path-watch.h"

#include <limits.h>

#include "base/file.h"
#include "base/text.h"

/* The kernel follows this many links in one path. */
#define LINKS_MAX 40

typedef struct PathResolver {
    Watcher *watcher;
    Arena *arena;
    WatchKind kind;
    const char *rest; /* the components that are still to be resolved */
    size_t links_followed;
    WatchedPath result;
} PathResolver;

/* Returns "" for a leading slash. */
static const char *take_component(PathResolver *resolver) {
    size_t length = strcspn(resolver->rest, "/");
    const char *name = arena_strndup(resolver->arena, resolver->rest, length);

    resolver->rest += length;
    resolver->rest += strspn(resolver->rest, "/");
    return name;
}

/* Puts the text of a link in this folder before the remaining components. */
static void follow_link(PathResolver *resolver, const char *folder, const char *link_text) {
    WatchedPath *result = &resolver->result;
    if (!*resolver->rest)
        result->linked = true;

    resolver->links_followed++;
    if (resolver->links_followed > LINKS_MAX)
        result->error = -ELOOP;

    result->target = *link_text == '/' ? "/" : folder;
    resolver->rest = arena_printf(resolver->arena, "%s/%s", link_text, resolver->rest);
}

static void resolve_component(PathResolver *resolver, const char *name) {
    WatchedPath *result = &resolver->result;
    const char *folder = result->target;

    /* The entry is watched before it is read, so that no change slips through between the two. */
    bool is_unwatchable = watcher_add(resolver->watcher, resolver->kind, folder, name) == -EACCES;
    result->target = path_join(resolver->arena, folder, name);

    char link_text[PATH_MAX];
    ssize_t size = readlink(result->target, link_text, sizeof link_text - 1);
    bool is_link = size >= 0;
    if (!is_link && errno != EINVAL)
        result->error = negative_errno();

    /* A folder or file that is there reports its own moving. A link or a missing entry cannot. */
    if (is_unwatchable && (is_link || result->error == -ENOENT))
        result->unwatched = folder;

    if (is_link) {
        link_text[size] = '\0';
        follow_link(resolver, folder, link_text);
    }
}

WatchedPath path_watch(Watcher *watcher, Arena *arena, WatchKind kind, const char *path) {
    PathResolver resolver = {
        .watcher = watcher, .arena = arena, .kind = kind, .rest = path, .result.target = "/"};
    WatchedPath *result = &resolver.result;

    while (*resolver.rest && result->error == 0 && !arena->failed) {
        const char *name = take_component(&resolver);
        if (streq(name, ".."))
            result->target = path_parent(arena, result->target);
        else if (*name && !streq(name, "."))
            resolve_component(&resolver, name);
    }

    if (*resolver.rest)
        result->target = path_join(arena, result->target, resolver.rest);
    watcher_add_target(watcher, result->target);
    return *result;
}

bool path_is_hidden_by_sandbox(const char *path) {
    static const char *const hidden[] = {"/home", "/root", "/run/user", "/tmp", "/var/tmp"};

    for (size_t i = 0; i < ELEMENTSOF(hidden); i++)
        if (path_is_within(path, hidden[i]))
            return true;
    return false;
}

const char *path_explain_unreachable(Arena *arena, const char *target, int error, bool sandboxed) {
    const char *remedy = error == -EACCES ? "make it and the folders above it readable for the service"
                                          : "create it, or remove the setting or link that names it";

    if (sandboxed && path_is_hidden_by_sandbox(target))
        return arena_printf(arena,
                            "%s; %s. Its sandbox hides home and temporary folders from the system's service: "
                            "move the profiles to /usr/local/share/color/icc",
                            strerror(-error), remedy);
    return arena_printf(arena, "%s; %s", strerror(-error), remedy);
}
