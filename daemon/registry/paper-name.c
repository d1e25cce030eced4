#include "daemon/registry/paper-name.h"

#include "base/hash.h"
#include "base/text.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/finish.h"
#include "daemon/registry/paper-word.h"
#include "daemon/registry/products.h"

/* A word's search key is its start, which abbreviations and misspellings share with it. */
#define SEARCH_KEY_LENGTH 3
/* A stated code may stand for any words, so every question for words also searches for this key. */
#define SEARCH_KEY_OF_CODES "?"

/* These limit how a name that is followed by its own code is cut in two. */
#define NAME_WORDS_MIN 2
#define CODE_WORDS_MAX 2

typedef struct ParsedPaperName {
    const Token *brand;     /* NULL if there is none */
    const Token *weight;    /* the number of g/m², or NULL */
    const Token *pounds;    /* the number of pounds, or NULL */
    Tokens words;           /* all other tokens; for a product, those of its name in the registry */
    const Product *product; /* NULL if the registry does not know the paper */
    bool is_full_name;      /* it has a word such as "paper" */
} ParsedPaperName;

/* Returns how many tokens after a number belong to it: the unit in "308 g/m2", and also what a box says of its
 * sheets in "13x19" and "100% cotton". */
static size_t count_unit_tokens(const Tokens *tokens, size_t number) {
    if (is_pair_of_numbers(tokens, number))
        return 2;

    const Token *next = token_at(tokens, number + 1);
    bool is_share = token_is_percentage(token_at(tokens, number)) && number + 1 < tokens->count;
    if (is_share || token_as(next, WORD_OTHER_UNIT))
        return 1;
    if (!token_as(next, WORD_WEIGHT_UNIT))
        return 0;

    /* The rest of "g/m2" or "g/qm" is further tokens. */
    size_t count = 1;
    while (text_in_list(token_at(tokens, number + count + 1)->text, "m qm 2"))
        count++;
    return count;
}

static const char *brand_of(const ParsedPaperName *paper) {
    return paper->brand ? token_as(paper->brand, WORD_BRAND) : NULL;
}

/* A token without a unit is a word of the name, or a weight that follows one, as in "Photo Rag 308". */
static void add_plain_token(Arena *arena, ParsedPaperName *paper, const Token *token) {
    bool is_bare_weight = !paper->weight && paper->words.count > 0 && is_plausible_weight(token_number(token));
    if (is_bare_weight)
        paper->weight = token;
    else
        LIST_PUSH(arena, &paper->words, *token);
}

/* Keeps a weight in grams or in pounds. Other quantities, such as sizes, are no part of a paper's name. */
static void add_quantity(ParsedPaperName *paper, const Token *number, const Token *unit) {
    if (token_as(unit, WORD_WEIGHT_UNIT))
        paper->weight = number;
    else if (text_in_list(unit->text, POUNDS))
        paper->pounds = number;
}

static ParsedPaperName classify_tokens(Arena *arena, const Tokens *tokens) {
    ParsedPaperName paper = {0};

    for (size_t i = 0; i < tokens->count; i++) {
        const Token *token = &tokens->items[i];
        size_t unit_tokens = token->number ? count_unit_tokens(tokens, i) : 0;

        /* The first brand counts. Any other is a word of the name. */
        const char *brand = token_as(token, WORD_BRAND);
        if (brand && (!paper.brand || streq(brand, brand_of(&paper))))
            paper.brand = token;
        else if (unit_tokens > 0)
            add_quantity(&paper, token, token_at(tokens, i + 1));
        else
            add_plain_token(arena, &paper, token);

        if (token_as(token, WORD_GENERIC))
            paper.is_full_name = true;
        i += unit_tokens;
    }
    return paper;
}

static const char *key_with_weight(Arena *arena, const char *key, const ParsedPaperName *paper) {
    return arena_printf(arena, "%s%s", key, paper->weight->text);
}

static bool is_code_of(Arena *arena, const Vocabulary *vocabulary, const Product *product, const char *key) {
    ProductMatch match = products_find(arena, vocabulary, product->brand, key);
    return match.by_code && match.product == product;
}

/* A box gives both the name and the code: "Photo Paper Pro Luster LU-101". Clears the weight if it turns out to
 * be a part of the code. */
static const Product *find_by_name_and_code(Arena *arena, const Vocabulary *vocabulary,
                                            ParsedPaperName *paper) {
    const Tokens *words = &paper->words;

    for (size_t code_words = 1; code_words <= CODE_WORDS_MAX; code_words++) {
        if (words->count < NAME_WORDS_MIN + code_words)
            break;

        size_t name_end = words->count - code_words;
        const char *name_key = paper_words_key(arena, words, 0, name_end);
        const Product *product = products_find(arena, vocabulary, brand_of(paper), name_key).product;
        if (!product)
            continue;

        const char *code_key = paper_words_key(arena, words, name_end, words->count);
        if (paper->weight && is_code_of(arena, vocabulary, product, key_with_weight(arena, code_key, paper))) {
            paper->weight = NULL;
            return product;
        }
        if (is_code_of(arena, vocabulary, product, code_key))
            return product;
    }
    return NULL;
}

/* Returns the registry's product of this name or code, or NULL. Clears a weight that is part of the code. */
static const Product *find_product(Arena *arena, const Vocabulary *vocabulary, ParsedPaperName *paper) {
    const char *brand = brand_of(paper);
    const char *key = paper_words_key(arena, &paper->words, 0, paper->words.count);
    ProductMatch match = {0};

    /* What looks like a weight may be a part of a code: "PT-101". */
    if (paper->weight)
        match = products_find(arena, vocabulary, brand, key_with_weight(arena, key, paper));
    if (match.by_code)
        paper->weight = NULL;

    if (!match.product)
        match = products_find(arena, vocabulary, brand, key);
    if (!match.product)
        match.product = find_by_name_and_code(arena, vocabulary, paper);

    /* "Rag" alone is a word to look for, although it has the same key as the product "Photo Rag". */
    bool is_lone_word = !brand && !match.by_code && paper->words.count <= 1;
    return is_lone_word ? NULL : match.product;
}

static ParsedPaperName parse_paper_name(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    Tokens tokens = tokenize(arena, vocabulary, name);
    ParsedPaperName paper = classify_tokens(arena, &tokens);

    paper.product = find_product(arena, vocabulary, &paper);
    if (paper.product)
        paper.words = tokenize(arena, vocabulary, paper.product->name);
    return paper;
}

static bool is_of_printer_maker(const ParsedPaperName *paper) {
    if (paper->brand)
        return token_as(paper->brand, WORD_MAKER) != NULL;
    return paper->product && paper->product->of_printer_maker;
}

static const char *format_flags(Arena *arena, const ParsedPaperName *paper) {
    char flags[3];
    size_t count = 0;

    if (paper->product)
        flags[count++] = PAPER_KNOWN;
    if (is_of_printer_maker(paper))
        flags[count++] = PAPER_OF_PRINTER_MAKER;
    if (paper->is_full_name)
        flags[count++] = PAPER_FULL_NAME;

    return count > 0 ? arena_strndup(arena, flags, count) : "";
}

static const char *format_words(Arena *arena, const Tokens *words) {
    Strings texts = {0};
    FOREACH (word, words)
        LIST_PUSH(arena, &texts, paper_word_text(arena, word));
    return strings_join(arena, &texts, " ");
}

static const char *format_rarities(Arena *arena, const Tokens *words) {
    char *rarities = arena_alloc(arena, words->count + 1, 1);
    if (!rarities)
        return "";

    bool all_void = true;
    for (size_t i = 0; i < words->count; i++) {
        WordRarity rarity = paper_word_rarity(&words->items[i]);
        rarities[i] = (char)rarity;
        all_void &= rarity == RARITY_VOID;
    }

    /* In "Photo Paper" the void words are all that there is, so they must count. */
    if (all_void)
        memset(rarities, RARITY_WEAK, words->count);
    return rarities;
}

const char *paper_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    ParsedPaperName paper = parse_paper_name(arena, vocabulary, name);
    const char *fields[N_PAPER_FIELDS] = {0};

    if (paper.words.count > 0 || paper.brand) {
        fields[PAPER_WORDS] = format_words(arena, &paper.words);
        fields[PAPER_RARITIES] = format_rarities(arena, &paper.words);
    } else {
        /* A name without words, such as "???", gets its hash for a number, so that it equals only itself. */
        static const char one_number[] = {RARITY_NUMBER, '\0'};
        fields[PAPER_WORDS] = arena_printf(arena, "%jx", (uintmax_t)hash_text(HASH_SEED, name));
        fields[PAPER_RARITIES] = one_number;
    }

    if (paper.brand)
        fields[PAPER_BRAND] = text_squash(arena, brand_of(&paper));
    if (paper.weight)
        fields[PAPER_WEIGHT] = paper.weight->text;
    if (paper.pounds)
        fields[PAPER_POUNDS] = paper.pounds->text;
    fields[PAPER_FLAGS] = format_flags(arena, &paper);

    return fields_join(arena, fields, N_PAPER_FIELDS);
}

const char *paper_finish(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    const Product *product = parse_paper_name(arena, vocabulary, name).product;
    if (product)
        return product_finish(arena, vocabulary, product);
    return finish_of_text(arena, vocabulary, name);
}

/* Returns the words that are not void, each cut to at most `max_length` bytes. */
static Strings significant_words(Arena *arena, const Span fields[static N_PAPER_FIELDS], size_t max_length) {
    Strings words = {0};
    Span rest = fields[PAPER_WORDS];

    for (size_t i = 0; rest.size > 0; i++) {
        Span word = words_next(&rest);
        if (span_u8(fields[PAPER_RARITIES], i) != RARITY_VOID)
            LIST_PUSH(arena, &words, arena_strndup(arena, (const char *)word.data, MIN(word.size, max_length)));
    }
    return words;
}

const char *paper_identity(Arena *arena, const char *normal) {
    Span fields[N_PAPER_FIELDS];
    fields_split(normal, fields, N_PAPER_FIELDS);

    Strings words = significant_words(arena, fields, SIZE_MAX);
    return strings_join(arena, &words, "");
}

Strings paper_search_keys(Arena *arena, const char *normal, bool asked) {
    Span fields[N_PAPER_FIELDS];
    fields_split(normal, fields, N_PAPER_FIELDS);
    Strings keys = significant_words(arena, fields, SEARCH_KEY_LENGTH);

    if (!asked) {
        if (field_has(fields[PAPER_RARITIES], RARITY_CODE))
            LIST_PUSH(arena, &keys, SEARCH_KEY_OF_CODES);
        words_append(arena, &keys, fields[PAPER_BRAND]);
        return keys;
    }

    /* The brand is searched for only if the question has nothing else, as "Canson" has not. */
    if (keys.count > 0)
        LIST_PUSH(arena, &keys, SEARCH_KEY_OF_CODES);
    else
        words_append(arena, &keys, fields[PAPER_BRAND]);
    return keys;
}
