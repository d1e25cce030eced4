#include "daemon/registry/alignment.h"

#include "daemon/registry/fields.h"

/* Two words look related if so many letters at their start are the same. */
#define COMMON_START_MIN 3
/* A shorter word resembles too many others. */
#define LONG_WORD_MIN 6

void phrase_read(Span words, Span rarities, Phrase *ret) {
    size_t count = 0;
    while (words.size > 0 && count < PHRASE_WORDS_MAX - 1) {
        ret->words[count] = (PhraseWord){.text = words_next(&words), .rarity = span_u8(rarities, count)};
        count++;
    }

    if (words.size > 0)
        ret->words[count++] = (PhraseWord){.text = words, .rarity = RARITY_RARE};
    ret->count = count;
}

typedef struct LetterIterator {
    const Phrase *phrase;
    size_t word;
    size_t offset; /* within the word */
} LetterIterator;

/* Returns the phrase's next letter outside void words, or 0 at its end. */
static uint8_t next_letter(LetterIterator *letters) {
    while (letters->word < letters->phrase->count) {
        const PhraseWord *word = &letters->phrase->words[letters->word];
        if (word->rarity != RARITY_VOID && letters->offset < word->text.size)
            return word->text.data[letters->offset++];

        letters->word++;
        letters->offset = 0;
    }
    return 0;
}

bool phrases_equal(const Phrase *a, const Phrase *b) {
    LetterIterator letters_of_a = {.phrase = a};
    LetterIterator letters_of_b = {.phrase = b};

    for (;;) {
        uint8_t letter = next_letter(&letters_of_a);
        if (letter != next_letter(&letters_of_b))
            return false;
        if (letter == 0)
            return true;
    }
}

static size_t common_start_length(Span a, Span b) {
    size_t length = 0;
    while (length < MIN(a.size, b.size) && a.data[length] == b.data[length])
        length++;
    return length;
}

/* Returns how many words of the other phrase, from `first` on, the word stands for; 0 if the rule does not
 * apply. A rule is only tried where both begin with the same letter. */
typedef size_t (*PairingRule)(const PhraseWord *word, const Phrase *other, size_t first);

/* The word is one word of the other phrase, or several run together: "Vellorasoft" is "Vellora Soft". */
static size_t match_spelt_out(const PhraseWord *word, const Phrase *other, size_t first) {
    size_t offset = 0;
    size_t end = first;

    while (offset < word->text.size) {
        if (end == other->count || other->words[end].paired)
            return 0;

        Span piece = other->words[end].text;
        if (!field_equal(span_slice(word->text, offset, piece.size), piece))
            return 0;

        offset += piece.size;
        end++;
    }
    return end - first;
}

/* The word is made of initials, with or without those of void words: "PSPP" is Premium Semigloss Photo Paper,
 * and both "UPPPL" and "UPL" are Ultra Premium Photo Paper Luster. */
static size_t match_initials(const PhraseWord *word, const Phrase *other, size_t first) {
    if (word->rarity != RARITY_CODE)
        return 0;

    size_t offset = 0;
    size_t end = first;
    while (offset < word->text.size) {
        if (end == other->count)
            return 0;

        const PhraseWord *next = &other->words[end];
        bool is_void = next->rarity == RARITY_VOID;
        bool gives_initial = span_u8(next->text, 0) == word->text.data[offset] && (!next->paired || is_void);
        bool can_be_skipped = is_void && offset > 0;
        if (gives_initial)
            offset++;
        else if (!can_be_skipped)
            return 0;
        end++;
    }
    return end - first;
}

/* A contraction has the whole word's first letter and some later ones, in their order: "Qlty" is Quality. */
static bool is_contraction(Span word, Span whole) {
    size_t letters_found = 0;
    for (size_t i = 0; i < whole.size && letters_found < word.size; i++)
        if (whole.data[i] == word.data[letters_found])
            letters_found++;

    return letters_found == word.size && word.size > 1 && common_start_length(word, whole) > 0;
}

/* A misspelling adds, drops or changes one letter after the first three: "Velora" is Vellora. */
static bool is_misspelt(Span a, Span b) {
    size_t same = common_start_length(a, b);
    if (same < COMMON_START_MIN || MIN(a.size, b.size) < LONG_WORD_MIN)
        return false;

    /* The differing letter is skipped in the longer word, or in both if they are equally long. */
    Span rest_of_a = span_from(a, a.size >= b.size ? same + 1 : same);
    Span rest_of_b = span_from(b, b.size >= a.size ? same + 1 : same);
    return field_equal(rest_of_a, rest_of_b);
}

/* The word is a contraction or a misspelling of one word of the other phrase. */
static size_t match_shortened(const PhraseWord *word, const Phrase *other, size_t first) {
    const PhraseWord *whole = &other->words[first];
    if (whole->paired || whole->rarity == RARITY_NUMBER)
        return 0;

    /* Any other word is one in its own right: "Art" is not short for Artistic. */
    if (word->rarity != RARITY_RARE && word->rarity != RARITY_CODE)
        return 0;

    if (is_misspelt(word->text, whole->text))
        return 1;

    bool may_be_contraction = word->rarity == RARITY_CODE || word->text.size >= LONG_WORD_MIN ||
                              common_start_length(word->text, whole->text) >= COMMON_START_MIN;
    if (may_be_contraction && is_contraction(word->text, whole->text))
        return 1;
    return 0;
}

/* Pairs the word with the first words of the other phrase that fit the rule. Returns whether any did. */
static bool pair_word(PhraseWord *word, Phrase *other, PairingRule rule) {
    for (size_t first = 0; first < other->count; first++) {
        if (common_start_length(word->text, other->words[first].text) == 0)
            continue;

        size_t count = rule(word, other, first);
        if (count == 0)
            continue;

        word->paired = true;
        for (size_t i = first; i < first + count; i++)
            other->words[i].paired = true;
        return true;
    }
    return false;
}

/* Returns how many words of the phrase the rule has paired. */
static uint32_t pair_words(Phrase *phrase, Phrase *other, PairingRule rule) {
    uint32_t pairs = 0;
    for (size_t i = 0; i < phrase->count; i++)
        if (!phrase->words[i].paired && pair_word(&phrase->words[i], other, rule))
            pairs++;
    return pairs;
}

uint32_t phrases_align(Phrase *asked, Phrase *stated) {
    pair_words(stated, asked, match_spelt_out);
    pair_words(asked, stated, match_spelt_out);

    uint32_t guesses = pair_words(stated, asked, match_initials);
    guesses += pair_words(stated, asked, match_shortened);
    guesses += pair_words(asked, stated, match_shortened);
    return guesses;
}
