#include "daemon/registry/tokens.h"

#include "base/text.h"
#include "daemon/registry/word-segmentation.h"

#define PHRASE_MAX_TOKENS 7
#define PHRASE_MIN_LENGTH 3

/* A number with wildcards, such as "70XX", has so many leading digits, and so many characters in all. */
#define WILDCARD_LEADING_DIGITS 2
#define WILDCARD_NUMBER_LENGTH 4

typedef struct Tokenizer {
    Arena *arena;
    const Vocabulary *vocabulary;
    const char *name;
    UnaccentedName unaccented;
    Tokens tokens;
    char separator; /* the separator since the last token, or '\0' */
    size_t open_brackets;
} Tokenizer;

static bool is_letter(char character) {
    return is_lower(to_lower(character)) || is_beyond_ascii(character);
}

static bool are_all_capitals(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!is_upper(text[i]))
            return false;
    return true;
}

static void add_token(Tokenizer *tokenizer, size_t start, size_t end) {
    const UnaccentedName *unaccented = &tokenizer->unaccented;
    size_t length = end - start;
    Token token = {
        .text = arena_strndup(tokenizer->arena, unaccented->lower + start, length),
        .source = tokenizer->name + unaccented->origins[start],
        .length = (size_t)(unaccented->origins[end] - unaccented->origins[start]),
        .word = vocabulary_find(tokenizer->vocabulary, unaccented->lower + start, length),
        .before = tokenizer->separator,
        .number = is_digit(unaccented->text[start]),
        .capitals = are_all_capitals(unaccented->text + start, length),
        .bracketed = tokenizer->open_brackets > 0,
    };

    /* So far only ASCII letters are in lower case. */
    if (is_beyond_ascii(*token.text))
        token.text = text_fold(tokenizer->arena, token.text);

    LIST_PUSH(tokenizer->arena, &tokenizer->tokens, token);
    tokenizer->separator = '\0';
}

/* Adds the number that begins at `start`, and returns its end. */
static size_t read_digits(Tokenizer *tokenizer, size_t start) {
    size_t end = start + 1;
    while (is_digit(tokenizer->unaccented.text[end]))
        end++;

    add_token(tokenizer, start, end);
    return end;
}

/* Adds the words in the run of letters that begins at `start`, and returns its end. */
static size_t read_letters(Tokenizer *tokenizer, size_t start) {
    const UnaccentedName *unaccented = &tokenizer->unaccented;
    size_t end = start + 1;
    while (is_letter(unaccented->text[end]))
        end++;

    if (vocabulary_find(tokenizer->vocabulary, unaccented->lower + start, end - start)) {
        add_token(tokenizer, start, end);
        return end;
    }

    uint16_t cuts[NAME_MAX_LENGTH + 1];
    size_t count = segment_letters(tokenizer->vocabulary, unaccented, start, end, cuts);
    for (size_t i = 0; i < count; i++)
        add_token(tokenizer, cuts[i], cuts[i + 1]);
    return end;
}

/* A '+' at the end of a word means "plus", as in "FS-1000+". In "MOAB+Lasal" it is a separator. */
static bool is_plus_suffix(const Tokenizer *tokenizer, size_t position) {
    const char *text = tokenizer->unaccented.text + position;
    return text[0] == '+' && !tokenizer->separator && (text[1] == ' ' || text[1] == '\0');
}

static void add_plus(Tokenizer *tokenizer, size_t position) {
    Token token = {
        .text = "plus",
        .source = tokenizer->name + tokenizer->unaccented.origins[position],
        .length = 1,
        .word = vocabulary_find(tokenizer->vocabulary, "plus", strlen("plus")),
    };
    LIST_PUSH(tokenizer->arena, &tokenizer->tokens, token);
}

static void read_separator(Tokenizer *tokenizer, char separator) {
    /* Of several separators, the first that is not a blank counts. */
    if (!tokenizer->separator || tokenizer->separator == ' ')
        tokenizer->separator = separator;

    if (separator == '(' || separator == '[')
        tokenizer->open_brackets++;
    if ((separator == ')' || separator == ']') && tokenizer->open_brackets > 0)
        tokenizer->open_brackets--;
}

/* Reads a number, a run of letters or one other character, and returns the position after it. */
static size_t read_next(Tokenizer *tokenizer, size_t position) {
    char character = tokenizer->unaccented.text[position];
    if (is_digit(character))
        return read_digits(tokenizer, position);
    if (is_letter(character))
        return read_letters(tokenizer, position);

    if (is_plus_suffix(tokenizer, position))
        add_plus(tokenizer, position);
    else
        read_separator(tokenizer, character);
    return position + 1;
}

/* Returns the word that several tokens spell when they are run together, or NULL. */
static const Word *find_phrase(const Vocabulary *vocabulary, const char *phrase, size_t length) {
    if (length < PHRASE_MIN_LENGTH)
        return NULL;

    const Word *word = vocabulary_find(vocabulary, phrase, length);
    if (!word || length > PHRASE_MIN_LENGTH)
        return word;

    /* Short words would come together by chance. Inks and generations are exceptions: "p_bk", "mk2". */
    return word->meanings[WORD_INK] || word->meanings[WORD_SUFFIX] ? word : NULL;
}

/* Makes one token of the longest known phrase that starts at `first`, such as "Fine Art". Returns how many
 * tokens that took, which is 1 if there is no phrase. */
static size_t join_phrase(const Tokenizer *tokenizer, size_t first, Token *ret) {
    const Tokens *tokens = &tokenizer->tokens;
    char phrase[WORD_MAX_LENGTH + 1];
    size_t length = 0;
    size_t joined_count = 1;
    *ret = tokens->items[first];

    for (size_t i = first; i < MIN(tokens->count, first + PHRASE_MAX_TOKENS); i++) {
        const Token *token = &tokens->items[i];
        size_t token_length = strlen(token->text);
        if (length + token_length > WORD_MAX_LENGTH)
            break;
        if (length >= BEGINNING_LENGTH && !vocabulary_has_beginning(tokenizer->vocabulary, phrase))
            break;

        memcpy(phrase + length, token->text, token_length + 1);
        length += token_length;
        if (i == first)
            continue;

        const Word *word = find_phrase(tokenizer->vocabulary, phrase, length);
        if (!word)
            continue;

        ret->word = word;
        ret->text = arena_strndup(tokenizer->arena, phrase, length);
        ret->length = (size_t)(token->source - ret->source) + token->length;
        joined_count = i - first + 1;
    }
    return joined_count;
}

/* A number with wildcards stands for a series, which goes by its first member: "70XX" gives 7000, and "63X0"
 * gives 6300. Returns how many tokens that took, which is 1 for a plain number. */
static size_t join_wildcard_number(const Tokenizer *tokenizer, size_t first, Token *ret) {
    const Token *number = &tokenizer->tokens.items[first];
    const Token *wildcard = token_at(&tokenizer->tokens, first + 1);
    const Token *last_digit = token_at(&tokenizer->tokens, first + 2);

    *ret = *number;
    if (number->length != WILDCARD_LEADING_DIGITS || !token_is_joined(wildcard))
        return 1;

    if (streq(wildcard->text, "xx")) {
        ret->text = arena_printf(tokenizer->arena, "%s00", number->text);
        ret->length = WILDCARD_NUMBER_LENGTH;
        return 2;
    }

    if (streq(wildcard->text, "x") && token_is_joined_number(last_digit) && last_digit->length == 1) {
        ret->text = arena_printf(tokenizer->arena, "%s0%s", number->text, last_digit->text);
        ret->length = WILDCARD_NUMBER_LENGTH;
        return 3;
    }
    return 1;
}

/* Replaces each phrase and each number with wildcards by a single token, in place. */
static void join_tokens(Tokenizer *tokenizer) {
    Tokens *tokens = &tokenizer->tokens;
    size_t kept = 0;
    size_t next = 0;

    while (next < tokens->count) {
        Token joined;
        if (tokens->items[next].number)
            next += join_wildcard_number(tokenizer, next, &joined);
        else
            next += join_phrase(tokenizer, next, &joined);
        tokens->items[kept++] = joined;
    }
    tokens->count = kept;
}

/* No real name is this long. As a single word it still equals itself. */
static Tokens tokenize_overlong(Arena *arena, const char *text) {
    Tokens tokens = {0};
    Token whole = {.text = text_squash(arena, text), .source = text, .length = strlen(text), .before = ' '};

    LIST_PUSH(arena, &tokens, whole);
    return tokens;
}

Tokens tokenize(Arena *arena, const Vocabulary *vocabulary, const char *text) {
    if (strlen(text) > NAME_SAFE_LENGTH)
        return tokenize_overlong(arena, text);

    Tokenizer tokenizer = {.arena = arena, .vocabulary = vocabulary, .name = text, .separator = ' '};
    remove_accents(text, &tokenizer.unaccented);

    size_t position = 0;
    while (position < tokenizer.unaccented.length)
        position = read_next(&tokenizer, position);

    join_tokens(&tokenizer);
    return tokenizer.tokens;
}

const Token *token_at(const Tokens *tokens, size_t position) {
    static const Token none = {.text = "", .source = "", .before = ' '};
    return position < tokens->count ? &tokens->items[position] : &none;
}

const char *tokens_source(Arena *arena, const Tokens *tokens, size_t first, size_t last) {
    const Token *from = token_at(tokens, first);
    if (from->length == 0)
        return "";

    const Token *to = token_at(tokens, MIN(last, tokens->count - 1));
    return arena_strndup(arena, from->source, (size_t)(to->source - from->source) + to->length);
}

uint32_t token_number(const Token *token) {
    uint32_t number;
    return text_to_unsigned(token->text, &number) ? number : 0;
}

bool is_pair_of_numbers(const Tokens *tokens, size_t position) {
    return streq(token_at(tokens, position + 1)->text, "x") && token_at(tokens, position + 2)->number;
}
