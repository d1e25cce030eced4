#include "daemon/registry/paper-compare.h"

#include "daemon/registry/alignment.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/paper-name.h"

/* A word's score says how much it tells of which paper is meant. */
#define SCORE_RARE 4
#define SCORE_COMMON 2
#define SCORE_WEAK 1
#define SCORE_BRAND 2

/* Among near papers, any difference in the words counts for more than an unconfirmed brand and weight. */
#define DISTANCE_PER_DIFFERENCE 4
#define DISTANCE_NOTHING_IN_COMMON 1000

/* Initials of up to this length fit too many names. */
#define AMBIGUOUS_INITIALS_MAX 2

/* One of the two names, and what the alignment has made of its words. */
typedef struct ComparedPaper {
    Span fields[N_PAPER_FIELDS];
    Phrase phrase;
    bool has_brand;
    bool is_known;         /* PAPER_KNOWN */
    bool of_printer_maker; /* PAPER_OF_PRINTER_MAKER */
    bool is_full_name;     /* PAPER_FULL_NAME */

    uint32_t word_count; /* without void words */
    bool has_finish;

    uint32_t paired_score;
    bool has_paired_rare_word;

    uint32_t unpaired_score; /* without codes and numbers */
    uint32_t unpaired_codes; /* the count of unpaired codes and numbers */
    bool has_unpaired_rare_word;
    bool has_unpaired_common_word;
    bool has_unpaired_number;
} ComparedPaper;

static void read_normal_form(const char *normal, ComparedPaper *paper) {
    fields_split(normal, paper->fields, N_PAPER_FIELDS);
    phrase_read(paper->fields[PAPER_WORDS], paper->fields[PAPER_RARITIES], &paper->phrase);

    paper->has_brand = field_is_set(paper->fields[PAPER_BRAND]);
    paper->is_known = field_has(paper->fields[PAPER_FLAGS], PAPER_KNOWN);
    paper->of_printer_maker = field_has(paper->fields[PAPER_FLAGS], PAPER_OF_PRINTER_MAKER);
    paper->is_full_name = field_has(paper->fields[PAPER_FLAGS], PAPER_FULL_NAME);
}

static uint32_t score_of(WordRarity rarity) {
    switch (rarity) {
    case RARITY_RARE:
        return SCORE_RARE;
    case RARITY_COMMON:
    case RARITY_FINISH:
        return SCORE_COMMON;
    default:
        return SCORE_WEAK;
    }
}

static void count_paired_word(ComparedPaper *paper, WordRarity rarity) {
    /* A code that is on the box too is the product's own, and tells as much as a rare word. */
    if (rarity == RARITY_CODE)
        rarity = RARITY_RARE;

    paper->paired_score += score_of(rarity);
    paper->has_paired_rare_word |= rarity == RARITY_RARE;
}

static void count_unpaired_word(ComparedPaper *paper, WordRarity rarity) {
    if (rarity == RARITY_CODE || rarity == RARITY_NUMBER)
        paper->unpaired_codes++;
    else
        paper->unpaired_score += score_of(rarity);

    paper->has_unpaired_rare_word |= rarity == RARITY_RARE;
    paper->has_unpaired_common_word |= rarity == RARITY_COMMON;
    paper->has_unpaired_number |= rarity == RARITY_NUMBER;
}

static void count_words(ComparedPaper *paper) {
    for (size_t i = 0; i < paper->phrase.count; i++) {
        const PhraseWord *word = &paper->phrase.words[i];
        if (word->rarity == RARITY_VOID)
            continue;

        paper->word_count++;
        paper->has_finish |= word->rarity == RARITY_FINISH;
        if (word->paired)
            count_paired_word(paper, word->rarity);
        else
            count_unpaired_word(paper, word->rarity);
    }
}

/* Returns how much of this name the other one lacks. */
static uint32_t unpaired_total(const ComparedPaper *paper) {
    return paper->unpaired_score + paper->unpaired_codes;
}

static bool brands_contradict(const ComparedPaper *asked, const ComparedPaper *stated) {
    /* A question for a brand alone, such as "Canson", needs that brand to be stated. */
    if (asked->has_brand && (stated->has_brand || asked->word_count == 0))
        return !field_equal(asked->fields[PAPER_BRAND], stated->fields[PAPER_BRAND]);

    /* Printer makers leave their brand off their own papers: "Premium Luster" is Epson's, so it is not "Kodak
     * Premium Luster". */
    if (asked->has_brand)
        return stated->of_printer_maker && !(asked->of_printer_maker && asked->is_known);

    /* "Photo Paper Glossy" is the name on a printer maker's box, so it is not "Hahnemühle Photo Glossy". */
    return asked->of_printer_maker && asked->is_full_name && stated->has_brand && !stated->of_printer_maker;
}

static bool brands_or_weights_contradict(const ComparedPaper *asked, const ComparedPaper *stated) {
    return brands_contradict(asked, stated) ||
           fields_contradict(asked->fields[PAPER_WEIGHT], stated->fields[PAPER_WEIGHT]) ||
           fields_contradict(asked->fields[PAPER_POUNDS], stated->fields[PAPER_POUNDS]);
}

/* Returns how many of the asked brand and weight the profile is silent about. */
static uint32_t count_unconfirmed(const ComparedPaper *asked, const ComparedPaper *stated) {
    uint32_t count = 0;
    if (asked->has_brand && !stated->has_brand)
        count++;
    if (field_is_set(asked->fields[PAPER_WEIGHT]) && !field_is_set(stated->fields[PAPER_WEIGHT]))
        count++;
    return count;
}

/* A void word can make a product's name: "Photo Rag" is a product, and "Rag" is not all of it. */
static bool lacks_void_word_of_product(const ComparedPaper *asked, const ComparedPaper *stated) {
    bool asks_one_bare_word = !asked->is_known && !asked->has_brand && asked->word_count == 1;
    return asks_one_bare_word && stated->is_known && stated->phrase.count > asked->phrase.count;
}

/* The question is a part of a name: "baryta" and "Moab Entrada" ask for any paper with those words. "Photo Rag"
 * does not, because it is a product of its own. */
static bool is_fragment(const ComparedPaper *asked, const ComparedPaper *stated) {
    if (asked->is_known || unpaired_total(asked) > 0)
        return false;

    if (asked->word_count <= 1)
        return !asked->is_full_name;
    if (stated->is_known && asked->has_paired_rare_word)
        return true;
    return asked->word_count == 2 && !asked->has_brand && !asked->is_full_name;
}

/* A profile's name may be shorter than the box's, if what is left singles the paper out: "Tecco Vellora" and
 * "Sihl MSC" are near to "Tecco Vellora Matte Canvas" and "Sihl Masterclass Smooth Cotton". */
static bool is_shortened(const ComparedPaper *asked, const ComparedPaper *stated) {
    bool numbers_differ = asked->has_unpaired_number && stated->has_unpaired_number;
    if (stated->unpaired_score > 0 || asked->paired_score == 0 || numbers_differ)
        return false;

    bool same_brand = asked->has_brand && stated->has_brand && !asked->of_printer_maker;
    if (stated->fields[PAPER_WORDS].size <= AMBIGUOUS_INITIALS_MAX && !same_brand)
        return false;

    /* If all words are paired, one side may have codes left over. Codes on both sides are a difference. */
    if (asked->unpaired_score == 0)
        return asked->unpaired_codes == 0 || stated->unpaired_codes == 0;
    if (stated->unpaired_codes > 0)
        return false;

    /* With its finish, the name of a product is whole: Vibrance Matte is not Vibrance Baryta Matte. */
    bool asks_another_product =
        asked->has_unpaired_rare_word || (asked->has_unpaired_common_word && stated->has_finish);
    if (stated->is_known && (asks_another_product || !asked->has_paired_rare_word))
        return false;

    /* What is left must be distinctive, and must tell at least as much as what is missing. */
    if (same_brand)
        return asked->paired_score + SCORE_BRAND >= asked->unpaired_score;
    return asked->has_paired_rare_word && asked->paired_score >= asked->unpaired_score;
}

/* People add one word of their own to a product's name: "Photo Rag Baryta John". */
static bool is_annotated(const ComparedPaper *asked, const ComparedPaper *stated) {
    if (!asked->is_known || asked->of_printer_maker || unpaired_total(asked) > 0 || stated->phrase.count == 0)
        return false;

    const PhraseWord *last = &stated->phrase.words[stated->phrase.count - 1];
    return !last->paired && last->rarity == RARITY_RARE && stated->unpaired_score == SCORE_RARE;
}

static bool is_near(const ComparedPaper *asked, const ComparedPaper *stated, uint32_t guesses) {
    /* Two products of the registry are two papers, however alike their names are. */
    if (asked->is_known && stated->is_known)
        return false;

    if (guesses == 0 && is_fragment(asked, stated))
        return true;
    return is_shortened(asked, stated) || is_annotated(asked, stated);
}

/* A finish names no product: "Luster" neither confirms nor excludes "Premium Luster". */
static bool is_only_the_asked_finish(const ComparedPaper *stated) {
    return stated->word_count == 1 && stated->has_finish && !stated->is_known && stated->paired_score > 0;
}

static Similarity make_conflict(const ComparedPaper *asked, const ComparedPaper *stated, uint32_t differing) {
    uint32_t total = differing + asked->paired_score + stated->paired_score;
    return (Similarity){OUTCOME_CONFLICT, DISTANCE_NOTHING_IN_COMMON * differing / MAX(total, 1U)};
}

static Similarity compare_aligned(const ComparedPaper *asked, const ComparedPaper *stated, uint32_t guesses) {
    uint32_t differing = unpaired_total(asked) + unpaired_total(stated);
    if (brands_or_weights_contradict(asked, stated))
        return make_conflict(asked, stated, differing + SCORE_BRAND);

    uint32_t unconfirmed = count_unconfirmed(asked, stated);
    if (phrases_equal(&asked->phrase, &stated->phrase)) {
        Outcome outcome = lacks_void_word_of_product(asked, stated) ? OUTCOME_NEAR : OUTCOME_EQUAL;
        return (Similarity){outcome, unconfirmed};
    }

    if (is_near(asked, stated, guesses))
        return (Similarity){OUTCOME_NEAR, DISTANCE_PER_DIFFERENCE * (differing + guesses) + unconfirmed};
    if (is_only_the_asked_finish(stated))
        return (Similarity){OUTCOME_UNSTATED, 0};
    return make_conflict(asked, stated, differing);
}

Similarity paper_compare(const char *asked, const char *stated) {
    ComparedPaper asked_paper = {0};
    ComparedPaper stated_paper = {0};
    read_normal_form(asked, &asked_paper);
    read_normal_form(stated, &stated_paper);

    uint32_t guesses = phrases_align(&asked_paper.phrase, &stated_paper.phrase);
    count_words(&asked_paper);
    count_words(&stated_paper);

    return compare_aligned(&asked_paper, &stated_paper, guesses);
}
