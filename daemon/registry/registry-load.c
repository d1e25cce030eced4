/* Loads the registry from its own files and from the drop-ins, leaving out the drop-ins that are faulty. */
#include "base/file.h"
#include "base/text.h"
#include "daemon/registry/registry-build.h"
#include "daemon/registry/registry-file.h"

typedef struct RegistryPaths {
    Strings all;       /* the registry's own files, and then the drop-ins */
    size_t base_count; /* the number of its own files */
} RegistryPaths;

static RegistryPaths list_files(Arena *arena, const char *base, const Strings *dropin_folders) {
    RegistryPaths paths = {.all = file_list(arena, base, ".json")};
    paths.base_count = paths.all.count;

    FOREACH (folder, dropin_folders) {
        Strings dropins = file_list(arena, *folder, ".json");
        FOREACH (path, &dropins)
            LIST_PUSH(arena, &paths.all, *path);
    }
    return paths;
}

/* Returns a hash that changes when a file is added, removed or modified. */
static Hash stamp_of_files(const Strings *paths) {
    Hash stamp = HASH_SEED;

    FOREACH (path, paths) {
        struct stat status;
        bool exists = *path && stat(*path, &status) == 0;
        stamp = hash_text(stamp, *path);
        stamp = hash_number(stamp, exists ? file_stamp(&status) : 0);
    }
    return stamp;
}

/* Loads all of the files or fails. A fault in the merged data is blamed on the last file. */
static int load_files(const Strings *paths, Registry **ret, Error *err) {
    _cleanup_(registry_freep) Registry *registry = calloc(1, sizeof *registry);
    if (!registry)
        return error_memory(err);

    const Value *document;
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

/* Finds the drop-ins at fault by adding them one at a time. This overwrites the list of paths. */
static int load_without_faulty_dropins(Arena *arena, RegistryPaths *paths, Registry **ret, Error *err) {
    _cleanup_(registry_freep) Registry *registry = NULL;
    Strings accepted = {.items = paths->all.items, .count = paths->base_count};
    int r = load_files(&accepted, &registry, err);
    if (r < 0)
        return r;

    Strings faults = {0};
    for (size_t i = paths->base_count; i < paths->all.count; i++) {
        accepted.items[accepted.count++] = paths->all.items[i];

        Registry *extended = NULL;
        if (load_files(&accepted, &extended, err) < 0) {
            accepted.count--;
            LIST_PUSH(arena, &faults, arena_strdup(arena, err->message));
            continue;
        }

        registry_free(registry);
        registry = extended;
    }

    FOREACH (fault, &faults)
        PROBLEM_ADD(&registry->arena, &registry->problems, SEVERITY_ERROR, "registry-dropin-invalid",
                    "{cause}; the drop-in is ignored until it is mended", *fault);

    *ret = TAKE(registry);
    return 0;
}

int registry_load(const char *base, const Strings *dropin_folders, Registry **ret, Error *err) {
    _cleanup_(arena_done) Arena arena = {0};
    RegistryPaths paths = list_files(&arena, base, dropin_folders);
    if (arena.failed)
        return error_memory(err);
    if (paths.base_count == 0)
        return error_set(err, -ENOENT, "the registry's data files are missing from %s", base);

    /* The stamp is taken first, so that a change during the reading is not missed. */
    Hash stamp = stamp_of_files(&paths.all);

    int r = load_files(&paths.all, ret, err);
    bool has_dropins = paths.all.count > paths.base_count;
    if (r < 0 && has_dropins)
        r = load_without_faulty_dropins(&arena, &paths, ret, err);
    if (r < 0)
        return r;

    (*ret)->stamp = stamp;
    return 0;
}

bool registry_is_current(const Registry *registry, const char *base, const Strings *dropin_folders) {
    if (!registry || registry->problems.count > 0)
        return false;

    _cleanup_(arena_done) Arena arena = {0};
    RegistryPaths paths = list_files(&arena, base, dropin_folders);
    return registry->stamp == stamp_of_files(&paths.all);
}
