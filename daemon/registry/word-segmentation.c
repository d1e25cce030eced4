#include "daemon/registry/word-segmentation.h"

#include "base/text.h"

/* A run of letters, and the cheapest way found so far to cut it up to each position. */
typedef struct LetterRun {
    const Vocabulary *vocabulary;
    const char *text, *lower;
    size_t length;
    uint16_t costs[NAME_MAX_LENGTH + 1], starts[NAME_MAX_LENGTH + 1];
} LetterRun;

static bool is_clear_boundary(const LetterRun *run, size_t i) {
    if (i == 0 || i == run->length)
        return true;
    return is_upper(run->text[i]) &&
           (is_lower(run->text[i - 1]) || (is_upper(run->text[i - 1]) && is_lower(run->text[i + 1])));
}

/* "ISOcoated" changes case one letter later than "ISOCoated" does. */
static bool is_boundary(const LetterRun *run, size_t i) {
    return is_clear_boundary(run, i) ||
           (i >= 2 && is_upper(run->text[i - 2]) && is_upper(run->text[i - 1]) && is_lower(run->text[i]));
}

static void offer_piece(LetterRun *run, size_t start, size_t end, size_t cost) {
    if (run->costs[start] + cost >= run->costs[end])
        return;
    run->costs[end] = (uint16_t)(run->costs[start] + cost);
    run->starts[end] = (uint16_t)start;
}

static void offer_known(LetterRun *run, size_t start) {
    bool before_digits = is_digit(run->text[run->length]);
    size_t longest = MIN(run->length - start, WORD_MAX_LENGTH);
    if (longest >= BEGINNING_LENGTH &&
        !map_find_length(&run->vocabulary->beginnings, run->lower + start, BEGINNING_LENGTH, NULL))
        longest = BEGINNING_LENGTH - 1;
    for (size_t length = 1; length <= longest; length++) {
        const Word *word = vocabulary_find(run->vocabulary, run->lower + start, length);
        size_t end = start + length;
        if (!word)
            continue;
        const char *const *as = word->meanings;
        /* Short pieces of a model name run together: "EPSONSCP7500". */
        bool in_model = before_digits && run->length - start <= 8 &&
                        ((as[WORD_PREFIX] && end == run->length) || as[WORD_FAMILY] || as[WORD_MAKER] ||
                         (as[WORD_NOISE] && length >= 3) ||
                         (as[WORD_MAKER_ABBREVIATION] && length > 1 && is_boundary(run, start)));
        bool aligned = is_boundary(run, start) && is_boundary(run, end);
        if (!word->embeddable && !in_model && !aligned)
            continue;
        offer_piece(run, start, end, aligned ? 2 : 3);
        /* A long known word may have an unknown one run on: "uncoatedyellowish". */
        size_t tail = end;
        while (!is_clear_boundary(run, tail))
            tail++;
        if (length >= 6 && tail - end >= 5 && run->starts[end] == start)
            offer_piece(run, end, tail, 6 + 2 * (tail - end));
    }
}

static void cut_run(LetterRun *run) {
    for (size_t i = 0; i <= run->length; i++)
        run->costs[i] = i == 0 ? 0 : UINT16_MAX / 2;
    for (size_t start = 0; start < run->length; start++) {
        if (run->costs[start] >= UINT16_MAX / 2)
            continue;
        offer_known(run, start);
        for (size_t end = start + 1; is_boundary(run, start) && end <= run->length; end++) {
            if (is_boundary(run, end))
                offer_piece(run, start, end, 4 + 2 * (end - start));
            if (is_clear_boundary(run, end))
                break;
        }
    }
}

size_t segment_letters(const Vocabulary *vocabulary, const UnaccentedName *name, size_t start, size_t end,
                       uint16_t ret_cuts[static NAME_MAX_LENGTH + 1]) {
    LetterRun run = {.vocabulary = vocabulary,
                     .text = name->text + start,
                     .lower = name->lower + start,
                     .length = end - start};
    cut_run(&run);

    /* The cheapest path is linked from its end backwards. */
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
