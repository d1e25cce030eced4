#include "daemon/registry/paper-compare.h"

#include "daemon/registry/alignment.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/paper-name.h"

#define DISTANCE_FULL 1000
#define BRAND_WORTH 2

/* One of the two names, and what the alignment has made of its words. */
typedef struct ComparedPaper {
    Span fields[N_PAPER_FIELDS];
    Phrase phrase;
    bool branded, known, house, in_full;
    uint32_t words;            /* that are not void */
    uint32_t paired, unpaired; /* their worth */
    uint32_t loose;            /* codes and numbers without a partner */
    bool rare_paired, rare_unpaired, common_unpaired, has_finish, number_unpaired, only_finish;
} ComparedPaper;

static void read_side(const char *normal, ComparedPaper *side) {
    fields_split(normal, side->fields, N_PAPER_FIELDS);
    phrase_read(side->fields[PAPER_WORDS], side->fields[PAPER_RARITIES], &side->phrase);
    side->branded = side->fields[PAPER_BRAND].size > 0;
    side->known = field_has(side->fields[PAPER_FLAGS], PAPER_KNOWN);
    side->house = field_has(side->fields[PAPER_FLAGS], PAPER_OF_PRINTER_MAKER);
    side->in_full = field_has(side->fields[PAPER_FLAGS], PAPER_FULL_NAME);
}

static uint32_t worth_of(WordRarity rarity) {
    switch (rarity) {
    case RARITY_RARE:
        return 4;
    case RARITY_COMMON:
    case RARITY_FINISH:
        return 2;
    default:
        return 1;
    }
}

static void tally(ComparedPaper *side) {
    for (size_t i = 0; i < side->phrase.count; i++) {
        const PhraseWord *word = &side->phrase.words[i];
        if (word->rarity == RARITY_VOID)
            continue;
        side->has_finish |= word->rarity == RARITY_FINISH;
        side->only_finish = ++side->words == 1 && word->rarity == RARITY_FINISH;
        /* A code on the box is the product's own. */
        WordRarity rarity = word->rarity == RARITY_CODE && word->paired ? RARITY_RARE : word->rarity;
        if (word->paired)
            side->paired += worth_of(rarity);
        else if (word->rarity == RARITY_CODE || word->rarity == RARITY_NUMBER)
            side->loose++;
        else
            side->unpaired += worth_of(word->rarity);
        side->rare_paired |= rarity == RARITY_RARE && word->paired;
        side->common_unpaired |= rarity == RARITY_COMMON && !word->paired;
        side->rare_unpaired |= word->rarity == RARITY_RARE && !word->paired;
        side->number_unpaired |= word->rarity == RARITY_NUMBER && !word->paired;
    }
}

static bool brands_contradict(const ComparedPaper *asked, const ComparedPaper *stated) {
    if (asked->branded && (stated->branded || asked->words == 0))
        return !field_equal(asked->fields[PAPER_BRAND], stated->fields[PAPER_BRAND]);
    /* Printer makers leave their brand off their own papers. */
    if (asked->branded)
        return stated->house && !(asked->house && asked->known);
    return asked->house && asked->in_full && stated->branded && !stated->house;
}

/* "baryta" and "Moab Entrada" ask for any paper with those words; "Photo Rag" is a paper of its own. */
static bool is_fragment(const ComparedPaper *asked, const ComparedPaper *stated) {
    if (asked->known || asked->unpaired + asked->loose > 0)
        return false;
    return asked->words <= 1 ? !asked->in_full
                             : (stated->known && asked->rare_paired) ||
                                   (asked->words == 2 && !asked->branded && !asked->in_full);
}

/* A profile's name may be shorter than the box's, if what is left singles the paper out. */
static bool is_shortened(const ComparedPaper *asked, const ComparedPaper *stated) {
    bool same_brand = asked->branded && stated->branded && !asked->house;
    if (stated->unpaired > 0 || asked->paired == 0 || (asked->number_unpaired && stated->number_unpaired))
        return false;
    /* Two letters fit too many names. */
    if (stated->fields[PAPER_WORDS].size <= 2 && !same_brand)
        return false;
    if (asked->unpaired == 0)
        return asked->loose == 0 || stated->loose == 0;
    /* With its finish, the name of a product is whole: Vibrance Matte is not Vibrance Baryta Matte. */
    bool adds = asked->rare_unpaired || (asked->common_unpaired && stated->has_finish);
    if (stated->loose > 0 || (stated->known && (adds || !asked->rare_paired)))
        return false;
    return (asked->rare_paired || same_brand) && asked->paired + same_brand * BRAND_WORTH >= asked->unpaired;
}

/* People add their own word to a product's name: "Photo Rag Baryta John". */
static bool is_annotated(const ComparedPaper *asked, const ComparedPaper *stated) {
    const PhraseWord *last = &stated->phrase.words[stated->phrase.count > 0 ? stated->phrase.count - 1 : 0];
    return asked->known && !asked->house && asked->unpaired + asked->loose == 0 && !last->paired &&
           last->rarity == RARITY_RARE && stated->unpaired == worth_of(RARITY_RARE);
}

static bool differ(const ComparedPaper *asked, const ComparedPaper *stated, PaperField field) {
    return asked->fields[field].size > 0 && stated->fields[field].size > 0 &&
           !field_equal(asked->fields[field], stated->fields[field]);
}

Similarity paper_compare(const char *asked, const char *stated) {
    ComparedPaper a = {0}, s = {0};
    read_side(asked, &a);
    read_side(stated, &s);
    bool same = phrases_equal(&a.phrase, &s.phrase);
    uint32_t guesses = phrases_align(&a.phrase, &s.phrase);
    tally(&a);
    tally(&s);
    Span asked_weight = a.fields[PAPER_WEIGHT], stated_weight = s.fields[PAPER_WEIGHT];
    bool other = brands_contradict(&a, &s) || differ(&a, &s, PAPER_WEIGHT) || differ(&a, &s, PAPER_POUNDS);
    uint32_t unconfirmed = 0U + (a.branded && !s.branded) + (asked_weight.size > 0 && stated_weight.size == 0),
             apart = a.unpaired + s.unpaired + a.loose + s.loose,
             distance = 4 * (apart + guesses) + unconfirmed;
    /* A void word makes "Photo Rag" a product, and "Rag" is not all of it. */
    bool partial = !a.known && s.known && !a.branded && a.words == 1 && s.phrase.count > a.phrase.count;
    if (!other && same)
        return (Similarity){partial ? OUTCOME_NEAR : OUTCOME_EQUAL, unconfirmed};
    if (!other && !(a.known && s.known) &&
        ((guesses == 0 && is_fragment(&a, &s)) || is_shortened(&a, &s) || is_annotated(&a, &s)))
        return (Similarity){OUTCOME_NEAR, distance};
    /* A finish names no product. */
    if (!other && s.only_finish && !s.known && s.paired > 0)
        return (Similarity){OUTCOME_UNSTATED, 0};
    apart += other * BRAND_WORTH;
    return (Similarity){OUTCOME_CONFLICT, DISTANCE_FULL * apart / MAX(apart + a.paired + s.paired, 1U)};
}
