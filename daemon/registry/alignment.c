#include "daemon/registry/alignment.h"

#include "daemon/registry/fields.h"

#define ABBREVIATION_MIN 3
#define MISSPELT_WORD_MIN 6

void phrase_read(Span words, Span rarities, Phrase *ret) {
    for (ret->count = 0; words.size > 0 && ret->count < PHRASE_WORDS_MAX; ret->count++) {
        bool last = ret->count == PHRASE_WORDS_MAX - 1;
        ret->words[ret->count] = (PhraseWord){.text = last ? words : words_next(&words),
                                              .rarity = last ? RARITY_RARE : span_u8(rarities, ret->count)};
    }
}

typedef struct LetterIterator {
    const Phrase *phrase;
    size_t word, offset;
} LetterIterator;

/* 0 at the end. */
static uint8_t next_letter(LetterIterator *letters) {
    for (; letters->word < letters->phrase->count; letters->word++, letters->offset = 0) {
        const PhraseWord *word = &letters->phrase->words[letters->word];
        if (word->rarity != RARITY_VOID && letters->offset < word->text.size)
            return word->text.data[letters->offset++];
    }
    return 0;
}

bool phrases_equal(const Phrase *a, const Phrase *b) {
    LetterIterator first = {.phrase = a}, second = {.phrase = b};
    for (;;) {
        uint8_t letter = next_letter(&first);
        if (letter != next_letter(&second))
            return false;
        if (!letter)
            return true;
    }
}

static void pair_run(PhraseWord *word, Phrase *other, size_t first, size_t end) {
    word->paired = true;
    for (size_t i = first; i < end; i++)
        other->words[i].paired = true;
}

/* With one word of the other, or with several that are run together in it. */
static bool pair_spelt_out(PhraseWord *word, Phrase *other, size_t first) {
    size_t offset = 0, end = first;
    for (; end < other->count && offset < word->text.size && !other->words[end].paired; end++) {
        Span piece = other->words[end].text;
        if (!span_has(word->text, offset, piece.size) ||
            !field_equal(span_slice(word->text, offset, piece.size), piece))
            return false;
        offset += piece.size;
    }
    if (offset == word->text.size)
        pair_run(word, other, first, end);
    return word->paired;
}

/* "PSPP" for Premium Semigloss Photo Paper, and "UPPPL" or "UPL" for Ultra Premium Photo Paper Luster. */
static bool pair_initials(PhraseWord *word, Phrase *other, size_t first) {
    size_t offset = 0, end = first;
    for (; end < other->count && offset < word->text.size; end++) {
        const PhraseWord *next = &other->words[end];
        if (span_u8(next->text, 0) == word->text.data[offset] && (!next->paired || next->rarity == RARITY_VOID))
            offset++;
        else if (next->rarity != RARITY_VOID || offset == 0)
            return false;
    }
    if (offset == word->text.size && word->rarity == RARITY_CODE)
        pair_run(word, other, first, end);
    return word->paired;
}

static size_t common_start(Span a, Span b) {
    size_t length = 0;
    while (length < MIN(a.size, b.size) && a.data[length] == b.data[length])
        length++;
    return length;
}

/* "Qlty" for Quality. */
static bool is_contraction(Span word, Span whole) {
    size_t offset = 0;
    for (size_t i = 0; i < whole.size && offset < word.size; i++)
        offset += whole.data[i] == word.data[offset];
    return offset == word.size && word.size > 1 && common_start(word, whole) > 0;
}

/* One letter more, less or other, after the first three. */
static bool is_misspelt(Span a, Span b) {
    size_t same = common_start(a, b);
    return same >= ABBREVIATION_MIN && MIN(a.size, b.size) >= MISSPELT_WORD_MIN &&
           field_equal(span_from(a, same + (a.size >= b.size)), span_from(b, same + (b.size >= a.size)));
}

static bool pair_shortened(PhraseWord *word, Phrase *other, size_t first) {
    const PhraseWord *whole = &other->words[first];
    size_t same = common_start(word->text, whole->text);
    /* Any other word is one in its own right: "Art" is not short for Artistic. */
    if (whole->paired || whole->rarity == RARITY_NUMBER ||
        (word->rarity != RARITY_RARE && word->rarity != RARITY_CODE))
        return false;
    bool telling =
        word->rarity == RARITY_CODE || same >= ABBREVIATION_MIN || word->text.size >= MISSPELT_WORD_MIN;
    if (is_misspelt(word->text, whole->text) || (telling && is_contraction(word->text, whole->text)))
        pair_run(word, other, first, first + 1);
    return word->paired;
}

/* Tried only on words that start alike. */
typedef bool (*Pairing)(PhraseWord *word, Phrase *other, size_t first);

static uint32_t pair_all(Phrase *phrase, Phrase *other, Pairing pairing) {
    uint32_t pairs = 0;
    for (size_t i = 0; i < phrase->count; i++)
        for (size_t first = 0; first < other->count && !phrase->words[i].paired; first++)
            pairs += common_start(phrase->words[i].text, other->words[first].text) > 0 &&
                     pairing(&phrase->words[i], other, first);
    return pairs;
}

uint32_t phrases_align(Phrase *asked, Phrase *stated) {
    pair_all(stated, asked, pair_spelt_out);
    pair_all(asked, stated, pair_spelt_out);
    uint32_t guesses = pair_all(stated, asked, pair_initials);
    guesses += pair_all(stated, asked, pair_shortened);
    return guesses + pair_all(asked, stated, pair_shortened);
}
