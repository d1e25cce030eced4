#include "daemon/registry/vocabulary.h"

#include "base/text.h"
#include "daemon/registry/unaccented-name.h"

static const char *const kind_names[N_WORD_KINDS] = {
    [WORD_MAKER] = "maker",
    [WORD_MAKER_ABBREVIATION] = "maker-abbreviation",
    [WORD_FAMILY] = "family",
    [WORD_PREFIX] = "prefix",
    [WORD_SUFFIX] = "suffix",
    [WORD_FILLER] = "filler",
    [WORD_DRIVER] = "driver",
    [WORD_MODELS] = "models",
    [WORD_LAB] = "lab",
    [WORD_BRAND] = "brand",
    [WORD_PAPER] = "paper",
    [WORD_WEAK] = "weak",
    [WORD_COMMON] = "common",
    [WORD_VOID] = "void",
    [WORD_GENERIC] = "generic",
    [WORD_FINISH] = "finish",
    [WORD_WHOLE] = "whole",
    [WORD_NEGATION] = "negation",
    [WORD_INK] = "ink",
    [WORD_QUALITY] = "quality",
    [WORD_WEIGHT_UNIT] = "weight-unit",
    [WORD_OTHER_UNIT] = "other-unit",
    [WORD_RESOLUTION_UNIT] = "resolution-unit",
    [WORD_RESOLUTION] = "resolution",
    [WORD_CONDITION] = "condition",
    [WORD_NOISE] = "noise",
};

static void add_word(Arena *arena, Vocabulary *vocabulary, const char *spelling, WordKind kind,
                     const char *meaning) {
    UnaccentedName unaccented;
    size_t position = vocabulary->words.count;
    if (isempty(spelling))
        return;
    remove_accents(spelling, &unaccented);
    const char *key = text_squash(arena, unaccented.lower);
    if (!map_find(&vocabulary->spellings, key, &position)) {
        LIST_PUSH(arena, &vocabulary->words, (Word){0});
        if (!map_add(arena, &vocabulary->spellings, key, position))
            return;
        map_add(arena, &vocabulary->beginnings, arena_strndup(arena, key, strnlen(key, BEGINNING_LENGTH)), 0);
    }
    if (!vocabulary->words.items || position >= vocabulary->words.count)
        return;
    Word *word = &vocabulary->words.items[position];
    const char *const *as = word->meanings;
    word->meanings[kind] = meaning;
    bool names_something =
        as[WORD_PAPER] || as[WORD_BRAND] || as[WORD_MAKER] || as[WORD_CONDITION] || as[WORD_FAMILY];
    word->embeddable = !as[WORD_WHOLE] && strlen(key) >= (names_something ? 3 : 4);
}

static void add_group(Arena *arena, Vocabulary *vocabulary, WordKind kind, const Member *group) {
    if (!group->key) {
        add_word(arena, vocabulary, value_as_string(group->value), kind, value_as_string(group->value));
        return;
    }
    /* These kinds are keyed by a code or by another word, which is no spelling of theirs. */
    if (kind != WORD_FINISH && kind != WORD_INK && kind != WORD_QUALITY && kind != WORD_MAKER_ABBREVIATION &&
        kind != WORD_MODELS) {
        const char *slash = strchr(group->key, '/');
        add_word(arena, vocabulary, slash ? slash + 1 : group->key, kind, group->key);
    }
    VALUE_FOREACH (spelling, group->value)
        add_word(arena, vocabulary, value_as_string(spelling->value), kind, group->key);
}

int vocabulary_build(Arena *arena, const Value *words, const Value *models, Vocabulary *ret, Error *err) {
    Vocabulary vocabulary = {.models = models};
    VALUE_FOREACH (section, words) {
        WordKind kind = 0;
        while (kind < N_WORD_KINDS && !streq(kind_names[kind], section->key))
            kind++;
        if (kind == N_WORD_KINDS)
            return error_set(err, -EINVAL, "'%s' is no kind of word", text_or(section->key, ""));
        VALUE_FOREACH (group, section->value)
            add_group(arena, &vocabulary, kind, group);
    }
    VALUE_FOREACH (model, models) {
        const char *prefix = value_get_string(model->value, "prefix");
        if (!prefix || !value_get_string(model->value, "maker") || !value_get_string(model->value, "write"))
            return error_set(err, -EINVAL, "a model needs \"prefix\", \"write\" and \"maker\"");
        add_word(arena, &vocabulary, prefix, WORD_PREFIX, prefix);
    }
    *ret = vocabulary;
    return arena_check(arena, err);
}

const Word *vocabulary_find(const Vocabulary *vocabulary, const char *text, size_t length) {
    size_t position;
    return map_find_length(&vocabulary->spellings, text, length, &position) ? &vocabulary->words.items[position]
                                                                            : NULL;
}
