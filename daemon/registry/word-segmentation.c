#include "daemon/registry/word-segmentation.h"

#include "base/text.h"

/* Each possible piece has a cost, and the run is cut into the pieces whose costs have the lowest sum. Known
 * words are cheap, and an unknown one costs more the longer it is. */
#define COST_KNOWN_WORD 2    /* with a change of case, or an end of the run, on both sides */
#define COST_EMBEDDED_WORD 3 /* a known word elsewhere */
#define COST_UNKNOWN_WORD 4  /* between changes of case */
#define COST_UNKNOWN_TAIL 6  /* run on to a known word */
#define COST_PER_UNKNOWN_LETTER 2
#define COST_UNREACHABLE (UINT16_MAX / 2)

/* An unknown tail is only cut off a known word if both are this long. */
#define WORD_BEFORE_TAIL_MIN 6
#define TAIL_MIN 5

/* So many letters in front of a number may be pieces of a model's name. */
#define MODEL_LETTERS_MAX 8
#define NOISE_IN_MODEL_MIN 3

/* A run of letters, and the cheapest way found so far to cut it up to each position. */
typedef struct LetterRun {
    const Vocabulary *vocabulary;
    const char *text;  /* the run, followed by the rest of the name */
    const char *lower; /* `text` in lower case */
    size_t length;
    uint16_t costs[NAME_MAX_LENGTH + 1];  /* the cost of all pieces up to each position */
    uint16_t starts[NAME_MAX_LENGTH + 1]; /* the start of the piece that ends at each position */
} LetterRun;

/* A word clearly starts at the R of "PhotoRag", and at the C of "ISOCoated". */
static bool is_clear_boundary(const LetterRun *run, size_t position) {
    if (position == 0 || position == run->length)
        return true;

    const char *letter = run->text + position;
    if (!is_upper(letter[0]))
        return false;
    return is_lower(letter[-1]) || (is_upper(letter[-1]) && is_lower(letter[1]));
}

/* A word may also start where capitals end, as at the c of "ISOcoated". */
static bool is_possible_boundary(const LetterRun *run, size_t position) {
    if (is_clear_boundary(run, position))
        return true;

    const char *letter = run->text + position;
    return position >= 2 && is_upper(letter[-2]) && is_upper(letter[-1]) && is_lower(letter[0]);
}

/* Makes this the last piece up to `end`, if that is cheaper than any way found so far. */
static void try_piece(LetterRun *run, size_t start, size_t end, size_t cost) {
    size_t total = run->costs[start] + cost;
    if (total >= run->costs[end])
        return;

    run->costs[end] = (uint16_t)total;
    run->starts[end] = (uint16_t)start;
}

/* The short pieces of a model's name run together: "EPSONSCP7500" gives "epson", "scp" and "7500". */
static bool is_piece_of_model(const LetterRun *run, const Word *word, size_t start, size_t end) {
    bool is_shortly_before_number =
        is_digit(run->text[run->length]) && run->length - start <= MODEL_LETTERS_MAX;
    if (!is_shortly_before_number)
        return false;

    if (word->meanings[WORD_MAKER] || word->meanings[WORD_FAMILY])
        return true;
    if (word->meanings[WORD_PREFIX] && end == run->length)
        return true;

    size_t length = end - start;
    if (word->meanings[WORD_NOISE] && length >= NOISE_IN_MODEL_MIN)
        return true;
    return word->meanings[WORD_MAKER_ABBREVIATION] && length > 1 && is_possible_boundary(run, start);
}

/* A long known word may have an unknown one run on: "uncoatedyellowish" gives "uncoated" and "yellowish". */
static void try_unknown_tail(LetterRun *run, size_t word_start, size_t word_end) {
    bool is_cheapest_way = run->starts[word_end] == word_start;
    if (!is_cheapest_way || word_end - word_start < WORD_BEFORE_TAIL_MIN)
        return;

    size_t tail_end = word_end;
    while (!is_clear_boundary(run, tail_end))
        tail_end++;

    size_t tail_length = tail_end - word_end;
    if (tail_length >= TAIL_MIN)
        try_piece(run, word_end, tail_end, COST_UNKNOWN_TAIL + COST_PER_UNKNOWN_LETTER * tail_length);
}

static void try_known_words(LetterRun *run, size_t start) {
    size_t max_length = MIN(run->length - start, WORD_MAX_LENGTH);
    if (max_length >= BEGINNING_LENGTH && !vocabulary_has_beginning(run->vocabulary, run->lower + start))
        max_length = BEGINNING_LENGTH - 1;

    for (size_t end = start + 1; end <= start + max_length; end++) {
        const Word *word = vocabulary_find(run->vocabulary, run->lower + start, end - start);
        if (!word)
            continue;

        if (is_possible_boundary(run, start) && is_possible_boundary(run, end))
            try_piece(run, start, end, COST_KNOWN_WORD);
        else if (word->embeddable || is_piece_of_model(run, word, start, end))
            try_piece(run, start, end, COST_EMBEDDED_WORD);
        else
            continue;

        try_unknown_tail(run, start, end);
    }
}

/* An unknown word goes from one boundary to another, and never across a clear one. */
static void try_unknown_words(LetterRun *run, size_t start) {
    if (!is_possible_boundary(run, start))
        return;

    for (size_t end = start + 1; end <= run->length; end++) {
        if (is_possible_boundary(run, end))
            try_piece(run, start, end, COST_UNKNOWN_WORD + COST_PER_UNKNOWN_LETTER * (end - start));
        if (is_clear_boundary(run, end))
            return;
    }
}

static void find_cheapest_cuts(LetterRun *run) {
    run->costs[0] = 0;
    for (size_t end = 1; end <= run->length; end++)
        run->costs[end] = COST_UNREACHABLE;

    for (size_t start = 0; start < run->length; start++) {
        if (run->costs[start] >= COST_UNREACHABLE)
            continue;

        try_known_words(run, start);
        try_unknown_words(run, start);
    }
}

size_t segment_letters(const Vocabulary *vocabulary, const UnaccentedName *name, size_t start, size_t end,
                       uint16_t ret_cuts[static NAME_MAX_LENGTH + 1]) {
    LetterRun run = {
        .vocabulary = vocabulary,
        .text = name->text + start,
        .lower = name->lower + start,
        .length = end - start,
    };
    find_cheapest_cuts(&run);

    /* The pieces are linked from the last to the first. */
    size_t count = 0;
    for (size_t position = run.length; position > 0; position = run.starts[position])
        count++;

    size_t position = run.length;
    for (size_t i = count; i > 0; i--) {
        ret_cuts[i] = (uint16_t)(start + position);
        position = run.starts[position];
    }
    ret_cuts[0] = (uint16_t)start;
    return count;
}
