#include "daemon/registry/vocabulary.h"

#include "base/text.h"
#include "daemon/registry/unaccented-name.h"

/* A shorter word would be found inside others by chance. A name of something may have one letter less. */
#define EMBEDDABLE_WORD_MIN 4
#define EMBEDDABLE_NAME_MIN 3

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

/* Returns the word of this key, which is added if it is new. Returns NULL if memory has run out. */
static Word *find_or_add_word(Arena *arena, Vocabulary *vocabulary, const char *key) {
    size_t position;
    if (!map_find(&vocabulary->spellings, key, &position)) {
        position = vocabulary->words.count;
        LIST_PUSH(arena, &vocabulary->words, (Word){0});
        if (!map_add(arena, &vocabulary->spellings, key, position))
            return NULL;

        const char *beginning = arena_strndup(arena, key, strnlen(key, BEGINNING_LENGTH));
        map_add(arena, &vocabulary->beginnings, beginning, 0);
    }

    if (!vocabulary->words.items || position >= vocabulary->words.count)
        return NULL;
    return &vocabulary->words.items[position];
}

static bool is_embeddable(const Word *word, size_t length) {
    const char *const *meanings = word->meanings;
    if (meanings[WORD_WHOLE])
        return false;

    bool is_name = meanings[WORD_PAPER] || meanings[WORD_BRAND] || meanings[WORD_MAKER] ||
                   meanings[WORD_CONDITION] || meanings[WORD_FAMILY];
    return length >= (is_name ? EMBEDDABLE_NAME_MIN : EMBEDDABLE_WORD_MIN);
}

static void add_meaning(Arena *arena, Vocabulary *vocabulary, const char *spelling, WordKind kind,
                        const char *meaning) {
    if (isempty(spelling))
        return;

    UnaccentedName unaccented;
    remove_accents(spelling, &unaccented);
    const char *key = text_squash(arena, unaccented.lower);

    Word *word = find_or_add_word(arena, vocabulary, key);
    if (!word)
        return;

    word->meanings[kind] = meaning;
    word->embeddable = is_embeddable(word, strlen(key));
}

/* Most meanings are a spelling of themselves, as the brand "Canson" is. Those of these kinds are a code or
 * another word. */
static bool is_meaning_a_spelling(WordKind kind) {
    switch (kind) {
    case WORD_FINISH:
    case WORD_INK:
    case WORD_QUALITY:
    case WORD_MAKER_ABBREVIATION:
    case WORD_MODELS:
        return false;
    default:
        return true;
    }
}

/* Adds one item of a kind of words. It is a text in a list, or a meaning with the list of its spellings. */
static void add_item(Arena *arena, Vocabulary *vocabulary, WordKind kind, const ValueMember *item) {
    const char *meaning = item->key;
    if (!meaning) {
        const char *text = value_as_string(item->value);
        add_meaning(arena, vocabulary, text, kind, text);
        return;
    }

    if (is_meaning_a_spelling(kind))
        add_meaning(arena, vocabulary, family_without_maker(meaning), kind, meaning);

    VALUE_FOREACH (spelling, item->value)
        add_meaning(arena, vocabulary, value_as_string(spelling->value), kind, meaning);
}

static int add_words(Arena *arena, Vocabulary *vocabulary, const Value *words, Error *err) {
    VALUE_FOREACH (section, words) {
        WordKind kind = 0;
        while (kind < N_WORD_KINDS && !streq(kind_names[kind], section->key))
            kind++;
        if (kind == N_WORD_KINDS)
            return error_set(err, -EINVAL, "'%s' is not a kind of word", text_or(section->key, ""));

        VALUE_FOREACH (item, section->value)
            add_item(arena, vocabulary, kind, item);
    }
    return 0;
}

static int add_model_prefixes(Arena *arena, Vocabulary *vocabulary, Error *err) {
    VALUE_FOREACH (model, vocabulary->models) {
        const char *prefix = value_get_string(model->value, "prefix");
        if (!prefix || !value_get_string(model->value, "maker") || !value_get_string(model->value, "write"))
            return error_set(err, -EINVAL, "a model needs \"prefix\", \"write\" and \"maker\"");

        add_meaning(arena, vocabulary, prefix, WORD_PREFIX, prefix);
    }
    return 0;
}

int vocabulary_build(Arena *arena, const Value *words, const Value *models, Vocabulary *ret, Error *err) {
    Vocabulary vocabulary = {.models = models};

    int r = add_words(arena, &vocabulary, words, err);
    if (r < 0)
        return r;

    r = add_model_prefixes(arena, &vocabulary, err);
    if (r < 0)
        return r;

    *ret = vocabulary;
    return arena_check(arena, err);
}

const Word *vocabulary_find(const Vocabulary *vocabulary, const char *text, size_t length) {
    size_t position;
    if (!map_find_length(&vocabulary->spellings, text, length, &position))
        return NULL;
    return &vocabulary->words.items[position];
}

const char *family_without_maker(const char *meaning) {
    const char *slash = strchr(meaning, '/');
    return slash ? slash + 1 : meaning;
}

const char *maker_of_family(Arena *arena, const char *meaning) {
    return arena_strndup(arena, meaning, strcspn(meaning, "/"));
}
