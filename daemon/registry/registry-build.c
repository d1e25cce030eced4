#include "daemon/registry/registry-build.h"

#include "base/text.h"
#include "daemon/registry/products.h"
#include "daemon/registry/series.h"
#include "icc/matrix-space.h"

#define TOLERANCE_MAX 0.5
#define DEVICE_RANK_MAX 10

static const char *const comparison_names[] = {
    [COMPARE_TEXT] = "text",     [COMPARE_NAME] = "name",       [COMPARE_CODE] = "code",
    [COMPARE_NUMBER] = "number", [COMPARE_PRINTER] = "printer", [COMPARE_PAPER] = "paper",
};

static const char *const role_names[] = {
    [ROLE_NONE] = "none",
    [ROLE_DEVICE] = "device",
    [ROLE_MEDIA] = "media",
    [ROLE_SETTING] = "setting",
};

/* Returns the position of a member's text among the names, or -EINVAL. An absent member has the first name. */
static int read_enum_member(const Value *object, const char *key, const char *const names[], size_t count,
                            Error *err) {
    const char *text = value_get_string(object, key);
    if (!text)
        return 0;

    for (size_t i = 0; i < count; i++)
        if (streq(text, names[i]))
            return (int)i;
    return error_set(err, -EINVAL, "\"%s\" cannot be '%s'", key, text);
}

/* Maps each text of a list or an object, squashed, to the position. */
static void add_spellings(Arena *arena, Map *map, const Value *spellings, size_t position) {
    VALUE_FOREACH (spelling, spellings) {
        const char *text = value_as_string(spelling->value);
        if (!isempty(text))
            map_add(arena, map, text_squash(arena, text), position);
    }
}

static int index_codes_and_patterns(Registry *registry, RegistryEntry *entry, Error *err) {
    Arena *arena = &registry->arena;

    for (size_t i = 0; i < value_count(entry->values); i++) {
        const Value *item = value_at(entry->values, i);

        const char *code = value_get_string(item, "value");
        if (code)
            map_add(arena, &entry->spellings, text_squash(arena, code), i);
        else if (!value_get_string(item, "format"))
            return error_set(err, -EINVAL, "each of its values needs a \"value\" or a \"format\"");

        const char *pattern = value_get_string(item, "pattern");
        if (pattern) {
            int r = pattern_compile(arena, pattern, &registry->patterns, err);
            if (r < 0)
                return r;
        }
    }

    entry->patterns = registry->patterns;
    return 0;
}

static int index_values(Registry *registry, RegistryEntry *entry, Error *err) {
    if (value_type(entry->values) != VALUE_LIST || value_count(entry->values) == 0)
        return error_set(err, -EINVAL, "it needs a list of \"values\"");

    /* Codes go first, so that no alias can hide one. */
    int r = index_codes_and_patterns(registry, entry, err);
    if (r < 0)
        return r;

    for (size_t i = 0; i < value_count(entry->values); i++) {
        const Value *item = value_at(entry->values, i);
        if (!value_get_string(item, "value"))
            continue;

        add_spellings(&registry->arena, &entry->spellings, value_get(item, "aliases"), i);
        add_spellings(&registry->arena, &entry->spellings, value_get(item, "display"), i);
    }
    return 0;
}

/* Reads how the entry compares and ranks from its member "match". */
static int read_match_rules(RegistryEntry *entry, Error *err) {
    int comparison =
        read_enum_member(entry->match, "compare", comparison_names, ELEMENTSOF(comparison_names), err);
    int role = read_enum_member(entry->match, "role", role_names, ELEMENTSOF(role_names), err);
    if (comparison < 0 || role < 0)
        return -EINVAL;

    double tolerance = value_as_real(value_get(entry->match, "tolerance"), 0);
    if (tolerance < 0 || tolerance > TOLERANCE_MAX)
        return error_set(err, -EINVAL, "\"tolerance\" must be from 0 to 0.5");

    int64_t rank = value_get_integer(entry->match, "rank");
    if (rank == 0)
        rank = RANK_LAST;
    if (rank < 0 || rank > RANK_LAST)
        return error_set(err, -EINVAL, "\"rank\" must be from 1 to %d", RANK_LAST);
    if (rank <= DEVICE_RANK_MAX && role != ROLE_DEVICE)
        return error_set(err, -EINVAL, "ranks up to %d are reserved for the printer and the queue",
                         DEVICE_RANK_MAX);

    entry->comparison = (Comparison)comparison;
    entry->role = (NameRole)role;
    entry->tolerance = tolerance;
    entry->rank = (uint32_t)rank;
    return 0;
}

static int add_entry(Registry *registry, const char *name, const Value *data, Error *err) {
    Arena *arena = &registry->arena;
    const Value *match = value_get(data, "match");
    const char *short_name = value_get_string(match, "short");
    const char *restriction = text_or(value_get_string(data, "restriction"), "");
    RegistryEntry entry = {
        .name = name,
        .short_name = text_or(short_name, name),
        .key = name_key(arena, name),
        .deprecated = strcasestr(restriction, "deprecated") != NULL,
        .data = data,
        .values = value_get(data, "values"),
        .match = match,
    };

    int r = read_match_rules(&entry, err);
    if (r < 0)
        return r;

    r = index_values(registry, &entry, err);
    if (r < 0)
        return r;

    size_t position = registry->entries.count;
    LIST_PUSH(arena, &registry->entries, entry);

    map_add(arena, &registry->names, name, position);
    map_add(arena, &registry->names, text_fold(arena, name), position);
    if (short_name)
        map_add(arena, &registry->aliases, text_squash(arena, short_name), position);
    add_spellings(arena, &registry->aliases, value_get(match, "aliases"), position);
    return 0;
}

static int add_entries(Registry *registry, const Value *entries, Error *err) {
    Arena *arena = &registry->arena;

    VALUE_FOREACH (item, entries) {
        const char *name = value_get_string(item->value, "name");
        if (isempty(name))
            return error_set(err, -EINVAL, "an entry has no \"name\"");

        int r = add_entry(registry, name, item->value, err);
        if (r < 0)
            return error_set(err, r, "entry '%s': %s", name, err->message);
    }

    /* Full names go last, so that the short name "quality" wins over colord's name Quality. */
    for (size_t i = 0; i < registry->entries.count; i++)
        map_add(arena, &registry->aliases, text_squash(arena, registry->entries.items[i].name), i);
    return 0;
}

static double number_at(const Value *list, size_t position, double fallback) {
    return value_as_real(value_at(list, position), fallback);
}

/* Returns one pair from a flat list of x and y coordinates. */
static IccChromaticity chromaticity_at(const Value *list, size_t pair) {
    return (IccChromaticity){number_at(list, 2 * pair, 0), number_at(list, 2 * pair + 1, 0)};
}

static IccMatrixSpace read_matrix_space(const Value *colours) {
    const Value *primaries = value_get(colours, "primaries");
    const Value *curve = value_get(colours, "curve");

    return (IccMatrixSpace){
        .grey = !primaries,
        .white = chromaticity_at(value_get(colours, "white"), 0),
        .primaries = {chromaticity_at(primaries, 0), chromaticity_at(primaries, 1),
                      chromaticity_at(primaries, 2)},
        .curve = {.gamma = number_at(curve, 0, 0),
                  .a = number_at(curve, 1, 1),
                  .b = number_at(curve, 2, 0),
                  .c = number_at(curve, 3, 0),
                  .d = number_at(curve, 4, 0)},
    };
}

/* Evaluates a space's "colors" by way of a profile, in the same way as an installed profile is evaluated. */
static int evaluate_colours(const Value *colours, IccSpaceSignature *ret, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    IccMatrixSpace definition = read_matrix_space(colours);

    IccProfile profile;
    int r = icc_matrix_profile(&scratch, &definition, "", &profile, err);
    if (r < 0)
        return r;

    return icc_space_signature(&profile, ret, err);
}

static int add_named_spaces(Registry *registry, Error *err) {
    const RegistryEntry *entry = registry_find(registry, &registry->arena, NAME_SPACE);
    if (!entry)
        return 0;

    VALUE_FOREACH (item, entry->values) {
        NamedSpace named = {.code = value_get_string(item->value, "value")};
        const Value *colours = value_get(item->value, "colors");
        if (!named.code || !colours)
            continue;

        int r = evaluate_colours(colours, &named.space, err);
        if (r < 0)
            return error_set(err, r, "the space '%s': %s", named.code, err->message);
        LIST_PUSH(&registry->arena, &registry->spaces, named);
    }
    return 0;
}

static int add_vocabulary(Registry *registry, const Value *document, Error *err) {
    Vocabulary *vocabulary = &registry->vocabulary;

    int r = vocabulary_build(&registry->arena, value_get(document, "words"), value_get(document, "models"),
                             vocabulary, err);
    if (r < 0)
        return r;

    vocabulary->series = value_get(document, "series");
    r = series_check(vocabulary->series, err);
    if (r < 0)
        return r;

    return products_new(value_get(document, "products"), &vocabulary->products, err);
}

int registry_build(Registry *registry, const Value *document, Error *err) {
    registry->filters = value_get(document, "filters");

    int r = add_entries(registry, value_get(document, "entries"), err);
    if (r < 0)
        return r;

    r = add_named_spaces(registry, err);
    if (r < 0)
        return r;

    return add_vocabulary(registry, document, err);
}
