/* Loads the registry from its own files and from the drop-ins, leaving out the drop-ins that are faulty. */
#include "base/file.h"
#include "base/text.h"
#include "daemon/registry/registry-build.h"
#include "daemon/registry/registry-file.h"

static int load_files(const Strings *paths, Registry **ret, Error *err) {
    _cleanup_(registry_freep) Registry *registry = calloc(1, sizeof *registry);
    const Value *document;
    if (!registry)
        return error_memory(err);
    int r =
        registry_files_read(&registry->arena, paths, &document, &registry->digest, &registry->problems, err);
    if (r < 0)
        return r;
    r = registry_build(registry, document, err);
    if (registry->arena.failed)
        return error_memory(err);
    if (r < 0)
        return error_set(err, r, "%s: %s", paths->items[paths->count - 1], err->message);
    *ret = TAKE(registry);
    return 0;
}

/* Finds the drop-ins at fault by adding them one at a time. */
static int load_sound_files(Arena *arena, Strings *paths, size_t required, Registry **ret, Error *err) {
    _cleanup_(registry_freep) Registry *registry = NULL;
    Strings faults = {0};
    size_t count = paths->count;
    paths->count = required;
    int r = load_files(paths, &registry, err);
    if (r < 0)
        return r;
    for (size_t i = required; i < count; i++) {
        Registry *extended = NULL;
        paths->items[paths->count++] = paths->items[i];
        if (load_files(paths, &extended, err) >= 0) {
            registry_free(registry);
            registry = extended;
        } else {
            paths->count--;
            LIST_PUSH(arena, &faults, arena_strdup(arena, err->message));
        }
    }
    FOREACH (fault, &faults)
        PROBLEM_ADD(&registry->arena, &registry->problems, SEVERITY_ERROR, "registry-dropin-invalid",
                    "{cause}; the drop-in is ignored until it is mended", *fault);
    *ret = TAKE(registry);
    return 0;
}

/* Appends the drop-ins to the base files, and returns the stamp of them all. */
static Hash add_dropins(Arena *arena, const Strings *dropin_folders, Strings *paths) {
    Hash stamp = HASH_SEED;
    FOREACH (folder, dropin_folders) {
        Strings dropins = file_list(arena, *folder, ".json");
        FOREACH (path, &dropins)
            LIST_PUSH(arena, paths, *path);
    }
    FOREACH (path, paths) {
        struct stat status;
        stamp =
            hash_number(hash_text(stamp, *path), *path && stat(*path, &status) == 0 ? stamp_of(&status) : 0);
    }
    return stamp;
}

bool registry_is_current(const Registry *registry, const char *base, const Strings *dropin_folders) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings paths = file_list(&arena, base, ".json");
    return registry && registry->problems.count == 0 &&
           registry->stamp == add_dropins(&arena, dropin_folders, &paths);
}

int registry_load(const char *base, const Strings *dropin_folders, Registry **ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    Strings paths = file_list(&arena, base, ".json");
    size_t required = paths.count;
    Hash stamp = add_dropins(&arena, dropin_folders, &paths);
    if (arena.failed)
        return error_memory(err);
    if (required == 0)
        return error_set(err, -ENOENT, "the registry's data files are missing from %s", base);
    int r = load_files(&paths, ret, err);
    if (r < 0 && paths.count > required)
        r = load_sound_files(&arena, &paths, required, ret, err);
    if (r >= 0)
        (*ret)->stamp = stamp;
    return r;
}
