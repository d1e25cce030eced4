#include "daemon/registry/paper-name.h"

#include "base/hash.h"
#include "base/text.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/finish.h"
#include "daemon/registry/paper-word.h"
#include "daemon/registry/products.h"

#define CLUE_LENGTH 3
#define CODE_WORDS_MAX 2
/* A code may stand for any words. */
#define CLUE_OF_CODES "?"

typedef struct ParsedPaperName {
    const Token *brand, *weight, *pounds;
    Tokens words;
    const Product *product;
    bool in_full;
} ParsedPaperName;

/* Returns how many of the tokens after a number are its unit. */
static size_t unit_length(const Tokens *tokens, size_t number) {
    const Token *token = token_at(tokens, number);
    size_t length = 0;
    /* A box also tells of its sheets: "13x19", "100% cotton". */
    if (streq(token_at(tokens, number + 1)->text, "x") && token_at(tokens, number + 2)->number)
        return 2;
    if (token_as(token_at(tokens, number + 1), WORD_OTHER_UNIT) ||
        (token->source[token->length] == '%' && number + 1 < tokens->count))
        return 1;
    if (token_as(token_at(tokens, number + 1), WORD_WEIGHT_UNIT))
        /* The rest of "g/m2". */
        for (length = 1; text_in_list(token_at(tokens, number + length + 1)->text, "m qm 2");)
            length++;
    return length;
}

/* A box gives both: "Photo Paper Pro Luster LU-101". */
static const Product *find_named_twice(Arena *arena, const Vocabulary *vocabulary, const char *brand,
                                       ParsedPaperName *paper) {
    for (size_t end = paper->words.count; end-- > 2 && end + CODE_WORDS_MAX >= paper->words.count;) {
        const char *rest = paper_words_key(arena, &paper->words, end, paper->words.count);
        const Product *named =
            products_find(arena, vocabulary, brand, paper_words_key(arena, &paper->words, 0, end)).product;
        for (int numbered = paper->weight != NULL; named && numbered >= 0; numbered--) {
            ProductMatch coded =
                products_find(arena, vocabulary, named->brand,
                              numbered ? arena_printf(arena, "%s%s", rest, paper->weight->text) : rest);
            if (!coded.by_code || coded.product != named)
                continue;
            paper->weight = numbered ? NULL : paper->weight;
            return named;
        }
    }
    return NULL;
}

static const Product *find_product(Arena *arena, const Vocabulary *vocabulary, ParsedPaperName *paper) {
    const char *brand = paper->brand ? token_as(paper->brand, WORD_BRAND) : NULL,
               *key = paper_words_key(arena, &paper->words, 0, paper->words.count);
    /* What looks like a weight may be part of a code: "PT-101". */
    ProductMatch match = {0};
    if (paper->weight)
        match = products_find(arena, vocabulary, brand, arena_printf(arena, "%s%s", key, paper->weight->text));
    if (match.by_code)
        paper->weight = NULL;
    if (!match.product)
        match = products_find(arena, vocabulary, brand, key);
    if (!match.product)
        match.product = find_named_twice(arena, vocabulary, brand, paper);
    /* "Rag" alone is a word to look for, though all that tells in "Photo Rag". */
    return brand || match.by_code || paper->words.count > 1 ? match.product : NULL;
}

static ParsedPaperName read_paper(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    Tokens tokens = tokenize(arena, vocabulary, name);
    ParsedPaperName paper = {0};
    for (size_t i = 0; i < tokens.count; i++) {
        const Token *token = &tokens.items[i];
        const char *brand = token_as(token, WORD_BRAND);
        size_t unit = token->number ? unit_length(&tokens, i) : 0;
        bool weight = unit > 0
                          ? token_as(token + 1, WORD_WEIGHT_UNIT) != NULL
                          : is_plausible_weight(token_number(token)) && paper.words.count > 0 && !paper.weight;
        if (brand && (!paper.brand || streq(brand, token_as(paper.brand, WORD_BRAND))))
            paper.brand = token;
        else if (weight)
            paper.weight = token;
        else if (unit > 0 && text_in_list(token[1].text, POUNDS))
            paper.pounds = token;
        else if (unit == 0)
            LIST_PUSH(arena, &paper.words, *token);
        paper.in_full |= token_as(token, WORD_GENERIC) != NULL;
        i += unit;
    }
    paper.product = find_product(arena, vocabulary, &paper);
    if (paper.product)
        paper.words = tokenize(arena, vocabulary, paper.product->name);
    return paper;
}

static const char *write_marks(Arena *arena, const ParsedPaperName *paper) {
    char marks[4] = "", *mark = marks;
    if (paper->product)
        *mark++ = PAPER_KNOWN;
    if (paper->brand ? token_as(paper->brand, WORD_MAKER) != NULL
                     : paper->product && paper->product->of_printer_maker)
        *mark++ = PAPER_OF_PRINTER_MAKER;
    if (paper->in_full)
        *mark = PAPER_FULL_NAME;
    return arena_strdup(arena, marks);
}

const char *paper_normalize(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    ParsedPaperName paper = read_paper(arena, vocabulary, name);
    const char *fields[N_PAPER_FIELDS] = {0};
    char *rarities = arena_alloc(arena, paper.words.count + 2, 1);
    Strings words = {0};
    bool telling = false;
    if (!rarities)
        return "";
    FOREACH (word, &paper.words)
        telling |= paper_word_rarity(word) != RARITY_VOID;
    FOREACH (word, &paper.words) {
        /* In "Photo Paper" the void words are all that there is. */
        rarities[word - paper.words.items] = (char)(telling ? paper_word_rarity(word) : RARITY_WEAK);
        LIST_PUSH(arena, &words, paper_word_text(arena, word));
    }
    if (words.count == 0 && !paper.brand) {
        *rarities = RARITY_NUMBER;
        LIST_PUSH(arena, &words, arena_printf(arena, "%jx", (uintmax_t)hash_text(HASH_SEED, name)));
    }
    fields[PAPER_BRAND] = paper.brand ? text_squash(arena, token_as(paper.brand, WORD_BRAND)) : NULL;
    fields[PAPER_WORDS] = strings_join(arena, &words, " ");
    fields[PAPER_RARITIES] = rarities;
    fields[PAPER_WEIGHT] = paper.weight ? paper.weight->text : NULL;
    fields[PAPER_POUNDS] = paper.pounds ? paper.pounds->text : NULL;
    fields[PAPER_FLAGS] = write_marks(arena, &paper);
    return fields_join(arena, fields, N_PAPER_FIELDS);
}

const char *paper_finish(Arena *arena, const Vocabulary *vocabulary, const char *name) {
    const Product *product = read_paper(arena, vocabulary, name).product;
    return product ? product_finish(arena, vocabulary, product) : finish_of_text(arena, vocabulary, name);
}

static Strings telling_words(Arena *arena, const Span fields[static N_PAPER_FIELDS], size_t longest) {
    Strings words = {0};
    Span rest = fields[PAPER_WORDS];
    for (size_t i = 0; rest.size > 0; i++) {
        Span word = words_next(&rest);
        if (span_u8(fields[PAPER_RARITIES], i) != RARITY_VOID)
            LIST_PUSH(arena, &words, arena_strndup(arena, (const char *)word.data, MIN(word.size, longest)));
    }
    return words;
}

const char *paper_identity(Arena *arena, const char *normal) {
    Span fields[N_PAPER_FIELDS];
    fields_split(normal, fields, N_PAPER_FIELDS);
    Strings words = telling_words(arena, fields, SIZE_MAX);
    return strings_join(arena, &words, "");
}

Strings paper_search_keys(Arena *arena, const char *normal, bool asked) {
    Span fields[N_PAPER_FIELDS];
    fields_split(normal, fields, N_PAPER_FIELDS);
    Strings clues = telling_words(arena, fields, CLUE_LENGTH);
    if (asked ? clues.count > 0 : field_has(fields[PAPER_RARITIES], RARITY_CODE))
        LIST_PUSH(arena, &clues, CLUE_OF_CODES);
    if (!asked || clues.count == 0)
        words_append(arena, &clues, fields[PAPER_BRAND]);
    return clues;
}
