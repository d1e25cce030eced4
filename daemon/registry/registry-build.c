#include "daemon/registry/registry-build.h"

#include "base/text.h"
#include "daemon/registry/products.h"
#include "daemon/registry/series.h"
#include "icc/matrix-space.h"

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

int registry_build(Registry *registry, const Value *document, Error *err) {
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
