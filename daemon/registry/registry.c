#include "daemon/registry/registry.h"

#include "base/file.h"
#include "base/text.h"
#include "daemon/registry/products.h"
#include "daemon/registry/registry-file.h"
#include "daemon/registry/series.h"
#include "icc/matrix-space.h"

Hash name_key(Arena *arena, const char *name) {
    return hash_text(HASH_SEED, text_fold(arena, name));
}

static int pick(const Value *match, const char *key, const char *const names[], size_t count, Error *err) {
    const char *word = value_get_string(match, key);
    for (size_t i = 0; i < count; i++)
        if (!word || streq(word, names[i]))
            return (int)i;
    return error_set(err, -EINVAL, "\"%s\" cannot be '%s'", key, word);
}

static void add_spellings(Arena *arena, Map *map, const Value *spellings, size_t position) {
    VALUE_FOREACH (spelling, spellings)
        if (!isempty(value_as_string(spelling->value)))
            map_add(arena, map, text_squash(arena, value_as_string(spelling->value)), position);
}

static int index_values(Registry *registry, RegistryEntry *entry, Error *err) {
    Arena *arena = &registry->arena;
    if (value_type(entry->values) != VALUE_LIST || value_count(entry->values) == 0)
        return error_set(err, -EINVAL, "it needs a list of \"values\"");
    /* Codes go first, so that no alias can hide one. */
    for (size_t i = 0; i < value_count(entry->values); i++) {
        const Value *item = value_at(entry->values, i);
        const char *code = value_get_string(item, "value"), *pattern = value_get_string(item, "pattern");
        if (!code && !value_get_string(item, "format"))
            return error_set(err, -EINVAL, "each of its values needs a \"value\" or a \"format\"");
        int r = pattern ? pattern_compile(arena, pattern, &registry->patterns, err) : 0;
        if (r < 0)
            return r;
        entry->patterns = registry->patterns;
        if (code)
            map_add(arena, &entry->spellings, text_squash(arena, code), i);
    }
    for (size_t i = 0; i < value_count(entry->values); i++) {
        const Value *item = value_at(entry->values, i);
        if (!value_get_string(item, "value"))
            continue;
        add_spellings(arena, &entry->spellings, value_get(item, "aliases"), i);
        add_spellings(arena, &entry->spellings, value_get(item, "display"), i);
    }
    return 0;
}

static int build_entry(Registry *registry, const Value *data, RegistryEntry *ret, Error *err) {
    static const char *const comparisons[] = {"text", "name", "code", "number", "printer", "paper"};
    static const char *const roles[] = {"none", "device", "media", "setting"};
    const Value *match = value_get(data, "match");
    const char *name = value_get_string(data, "name");
    int comparison = pick(match, "compare", comparisons, ELEMENTSOF(comparisons), err);
    int role = pick(match, "role", roles, ELEMENTSOF(roles), err);
    int64_t rank = value_get_integer(match, "rank");
    double tolerance = value_as_real(value_get(match, "tolerance"), 0);
    if (comparison < 0 || role < 0)
        return -EINVAL;
    if (tolerance < 0 || tolerance > 0.5)
        return error_set(err, -EINVAL, "\"tolerance\" must be from 0 to 0.5");
    if (rank < 0 || rank > RANK_LAST)
        return error_set(err, -EINVAL, "\"rank\" must be from 1 to %d", RANK_LAST);
    if (role != ROLE_DEVICE && rank > 0 && rank <= 10)
        return error_set(err, -EINVAL, "ranks up to 10 belong to the device");
    *ret = (RegistryEntry){
        .name = name,
        .short_name = text_or(value_get_string(match, "short"), name),
        .key = name_key(&registry->arena, name),
        .comparison = (Comparison)comparison,
        .role = (NameRole)role,
        .rank = rank > 0 ? (uint32_t)rank : RANK_LAST,
        .tolerance = tolerance,
        .deprecated = strcasestr(text_or(value_get_string(data, "restriction"), ""), "deprecated"),
        .data = data,
        .values = value_get(data, "values"),
        .match = match,
    };
    return index_values(registry, ret, err);
}

static IccChromaticity chromaticity_at(const Value *list, size_t position) {
    return (IccChromaticity){value_as_real(value_at(list, position), 0),
                             value_as_real(value_at(list, position + 1), 0)};
}

static int add_named_space(Registry *registry, const char *code, const Value *colours, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    const Value *curve = value_get(colours, "curve"), *primaries = value_get(colours, "primaries");
    IccMatrixSpace definition = {.grey = !primaries,
                                 .white = chromaticity_at(value_get(colours, "white"), 0),
                                 .primaries = {chromaticity_at(primaries, 0), chromaticity_at(primaries, 2),
                                               chromaticity_at(primaries, 4)},
                                 .curve = {.gamma = value_as_real(value_at(curve, 0), 0),
                                           .a = value_as_real(value_at(curve, 1), 1),
                                           .b = value_as_real(value_at(curve, 2), 0),
                                           .c = value_as_real(value_at(curve, 3), 0),
                                           .d = value_as_real(value_at(curve, 4), 0)}};
    NamedSpace named = {.code = code};
    IccProfile profile;
    int r = icc_matrix_profile(&scratch, &definition, "", &profile, err);
    if (r >= 0)
        r = icc_space_of(&profile, &named.space, err);
    if (r < 0)
        return error_set(err, r, "the space '%s': %s", code, err->message);
    LIST_PUSH(&registry->arena, &registry->spaces, named);
    return 0;
}

static int build(Registry *registry, const Value *document, Error *err) {
    Arena *arena = &registry->arena;
    VALUE_FOREACH (member, value_get(document, "entries")) {
        const char *name = value_get_string(member->value, "name");
        RegistryEntry entry;
        if (isempty(name))
            return error_set(err, -EINVAL, "an entry has no \"name\"");
        int r = build_entry(registry, member->value, &entry, err);
        if (r < 0)
            return error_set(err, r, "entry '%s': %s", name, err->message);
        size_t position = registry->entries.count;
        LIST_PUSH(arena, &registry->entries, entry);
        map_add(arena, &registry->names, name, position);
        map_add(arena, &registry->names, text_fold(arena, name), position);
        if (entry.short_name != name)
            map_add(arena, &registry->aliases, text_squash(arena, entry.short_name), position);
        add_spellings(arena, &registry->aliases, value_get(entry.match, "aliases"), position);
    }
    for (size_t i = 0; i < registry->entries.count; i++)
        map_add(arena, &registry->aliases, text_squash(arena, registry->entries.items[i].name), i);
    const RegistryEntry *spaces = registry_find(registry, arena, NAME_SPACE);
    VALUE_FOREACH (item, spaces ? spaces->values : NULL) {
        const char *code = value_get_string(item->value, "value");
        const Value *colours = value_get(item->value, "colors");
        int r = code && colours ? add_named_space(registry, code, colours, err) : 0;
        if (r < 0)
            return r;
    }
    registry->filters = value_get(document, "filters");
    int r = vocabulary_build(arena, value_get(document, "words"), value_get(document, "models"),
                             &registry->vocabulary, err);
    registry->vocabulary.series = value_get(document, "series");
    if (r >= 0)
        r = series_check(registry->vocabulary.series, err);
    return r < 0 ? r : products_new(value_get(document, "products"), &registry->vocabulary.products, err);
}

static int load_files(const Strings *paths, Registry **ret, Error *err) {
    _cleanup_(registry_freep) Registry *registry = calloc(1, sizeof *registry);
    const Value *document;
    if (!registry)
        return error_memory(err);
    int r =
        registry_files_read(&registry->arena, paths, &document, &registry->digest, &registry->problems, err);
    if (r < 0)
        return r;
    r = build(registry, document, err);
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

void registry_free(Registry *registry) {
    if (!registry)
        return;
    products_free(registry->vocabulary.products);
    patterns_free(registry->patterns);
    arena_done(&registry->arena);
    free(registry);
}

const RegistryEntry *registry_find(const Registry *registry, Arena *arena, const char *name) {
    size_t position;
    return map_find(&registry->names, name, &position) ||
                   map_find(&registry->names, text_fold(arena, name), &position)
               ? &registry->entries.items[position]
               : NULL;
}

const RegistryEntry *registry_resolve(const Registry *registry, Arena *arena, const char *name) {
    size_t position;
    return map_find(&registry->aliases, text_squash(arena, name), &position)
               ? &registry->entries.items[position]
               : NULL;
}

RegistryEntry registry_entry_for(const Registry *registry, Arena *arena, const char *name) {
    const RegistryEntry *entry = registry_find(registry, arena, name);
    return entry ? *entry
                 : (RegistryEntry){
                       .name = name, .short_name = name, .key = name_key(arena, name), .rank = RANK_LAST};
}

Suggestion registry_find_nearest_name(const Registry *registry, const char *name) {
    Suggestion suggestion = {.typed = name};
    VALUE_FOREACH (filter, registry->filters)
        suggestion_offer(&suggestion, filter->key);
    FOREACH (entry, &registry->entries)
        suggestion_offer(&suggestion, entry->short_name);
    FOREACH (entry, &registry->entries) {
        suggestion_offer(&suggestion, entry->name);
        VALUE_FOREACH (alias, value_get(entry->match, "aliases"))
            suggestion_offer(&suggestion, value_as_string(alias->value));
    }
    return suggestion;
}

const char *registry_suggest(const Registry *registry, Arena *arena, const char *name) {
    Suggestion suggestion = registry_find_nearest_name(registry, name);
    return suggestion_text(arena, &suggestion);
}
