#include "daemon/registry/tokens.h"

#include "base/text.h"
#include "daemon/registry/word-segmentation.h"

#define PHRASE_MAX_TOKENS 7

static bool is_letter(char c) {
    return is_lower(to_lower(c)) || (uint8_t)c >= 0x80;
}

typedef struct Tokenizer {
    Arena *arena;
    const Vocabulary *vocabulary;
    const char *name;
    UnaccentedName unaccented;
    Tokens tokens;
    char before;
    size_t brackets;
} Tokenizer;

static void add_token(Tokenizer *t, size_t start, size_t end) {
    Token token = {
        .text = arena_strndup(t->arena, t->unaccented.lower + start, end - start),
        .source = t->name + t->unaccented.origins[start],
        .length = (size_t)(t->unaccented.origins[end] - t->unaccented.origins[start]),
        .word = vocabulary_find(t->vocabulary, t->unaccented.lower + start, end - start),
        .before = t->before,
        .number = is_digit(t->unaccented.text[start]),
        .capitals = true,
        .bracketed = t->brackets > 0,
    };
    for (size_t i = start; i < end; i++)
        token.capitals &= is_upper(t->unaccented.text[i]);
    if ((uint8_t)*token.text >= 0x80)
        token.text = text_fold(t->arena, token.text);
    LIST_PUSH(t->arena, &t->tokens, token);
    t->before = '\0';
}

/* "FS-1000+". Between words it is a separator. */
static void add_plus(Tokenizer *t, size_t position) {
    LIST_PUSH(t->arena, &t->tokens,
              (Token){.text = "plus",
                      .source = t->name + t->unaccented.origins[position],
                      .length = 1,
                      .word = vocabulary_find(t->vocabulary, "plus", strlen("plus"))});
}

static void add_letters(Tokenizer *t, size_t start, size_t end) {
    if (vocabulary_find(t->vocabulary, t->unaccented.lower + start, end - start)) {
        add_token(t, start, end);
        return;
    }
    uint16_t cuts[NAME_MAX_LENGTH + 1];
    size_t count = segment_letters(t->vocabulary, &t->unaccented, start, end, cuts);
    for (size_t i = 0; i < count; i++)
        add_token(t, cuts[i], cuts[i + 1]);
}

/* Joins the longest known phrase that starts at first, and returns how many tokens that took. */
static size_t join_phrase(const Tokenizer *t, size_t first, Token *ret) {
    char phrase[WORD_MAX_LENGTH + 1];
    size_t length = 0, taken = 1;
    *ret = t->tokens.items[first];
    for (size_t i = first; i < MIN(t->tokens.count, first + PHRASE_MAX_TOKENS); i++) {
        const Token *token = &t->tokens.items[i];
        size_t more = strlen(token->text);
        if (length + more > WORD_MAX_LENGTH ||
            (length >= BEGINNING_LENGTH &&
             !map_find_length(&t->vocabulary->beginnings, phrase, BEGINNING_LENGTH, NULL)))
            break;
        memcpy(phrase + length, token->text, more + 1);
        length += more;
        const Word *word = i > first && length >= 3 ? vocabulary_find(t->vocabulary, phrase, length) : NULL;
        /* Short words would come together by chance; "p_bk" and "mk2" are exceptions. */
        if (!word || (length == 3 && !word->meanings[WORD_INK] && !word->meanings[WORD_SUFFIX]))
            continue;
        ret->word = word;
        ret->text = arena_strndup(t->arena, phrase, length);
        ret->length = (size_t)(token->source - ret->source) + token->length;
        taken = i - first + 1;
    }
    return taken;
}

/* "70XX" and "63X0" stand for series, which go by their first member. Returns how many tokens that took. */
static size_t join_wildcard(const Tokenizer *t, size_t first, Token *ret) {
    const Token *number = &t->tokens.items[first], *wildcard = token_at(&t->tokens, first + 1),
                *last = token_at(&t->tokens, first + 2);
    bool with_last = streq(wildcard->text, "x") && last->number && last->length == 1 && !last->before;
    *ret = *number;
    if (number->length != 2 || wildcard->before || !(with_last || streq(wildcard->text, "xx")))
        return 1;
    ret->text = arena_printf(t->arena, "%s0%s", number->text, with_last ? last->text : "0");
    ret->length = 4;
    return 2 + with_last;
}

Tokens tokenize(Arena *arena, const Vocabulary *vocabulary, const char *text) {
    Tokenizer t = {.arena = arena, .vocabulary = vocabulary, .name = text, .before = ' '};
    if (strlen(text) > NAME_MAX_LENGTH - 4) {
        /* No name is this long. As one word it still equals itself. */
        LIST_PUSH(
            arena, &t.tokens,
            (Token){.text = text_squash(arena, text), .source = text, .length = strlen(text), .before = ' '});
        return t.tokens;
    }
    remove_accents(text, &t.unaccented);
    for (size_t start = 0, end; start < t.unaccented.length; start = end) {
        char c = t.unaccented.text[start];
        end = start + 1;
        if (is_digit(c)) {
            while (is_digit(t.unaccented.text[end]))
                end++;
            add_token(&t, start, end);
        } else if (is_letter(c)) {
            while (is_letter(t.unaccented.text[end]))
                end++;
            add_letters(&t, start, end);
        } else if (c == '+' && !t.before && (t.unaccented.text[end] == ' ' || !t.unaccented.text[end]))
            add_plus(&t, start);
        else {
            if (!t.before || t.before == ' ')
                t.before = c;
            if (c == '(' || c == '[')
                t.brackets++;
            if ((c == ')' || c == ']') && t.brackets > 0)
                t.brackets--;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < t.tokens.count;) {
        Token joined;
        i += t.tokens.items[i].number ? join_wildcard(&t, i, &joined) : join_phrase(&t, i, &joined);
        t.tokens.items[kept++] = joined;
    }
    t.tokens.count = kept;
    return t.tokens;
}

const Token *token_at(const Tokens *tokens, size_t position) {
    static const Token none = {.text = "", .source = "", .before = ' '};
    return position < tokens->count ? &tokens->items[position] : &none;
}

const char *tokens_source(Arena *arena, const Tokens *tokens, size_t first, size_t last) {
    const Token *from = token_at(tokens, first), *to = token_at(tokens, MIN(last, tokens->count - 1));
    return arena_strndup(arena, from->source,
                         from->length > 0 ? (size_t)(to->source - from->source) + to->length : 0);
}

uint32_t token_number(const Token *token) {
    uint32_t number;
    return text_to_unsigned(token->text, &number) ? number : 0;
}
