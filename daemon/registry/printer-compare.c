/* Decides whether the printer that a profile states is the one that is asked for. */
#include "base/text.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/printer-fields.h"
#include "daemon/registry/printer-name.h"

/* This is the distance of a printer that fits a question without a model number, such as "Epson". */
#define DISTANCE_OF_VAGUE_QUESTION 2

/* The fields of a normal form, as printer-fields.h describes them. */
typedef struct ComparedPrinter {
    Span number, prefix, suffix, maker, family, generation, other_words, flags;
} ComparedPrinter;

static ComparedPrinter read_normal_form(const char *normal) {
    Span fields[N_PRINTER_FIELDS];
    fields_split(normal, fields, N_PRINTER_FIELDS);

    return (ComparedPrinter){
        .number = fields[PRINTER_NUMBER],
        .prefix = fields[PRINTER_PREFIX],
        .suffix = fields[PRINTER_SUFFIX],
        .maker = fields[PRINTER_MAKER],
        .family = fields[PRINTER_FAMILY],
        .generation = fields[PRINTER_GENERATION],
        .other_words = fields[PRINTER_OTHER_WORDS],
        .flags = fields[PRINTER_FLAGS],
    };
}

/* Returns whether `split` has the prefix of `whole` in two pieces: "CP-D90" is "CPD90". */
static bool has_split_prefix(const ComparedPrinter *split, const ComparedPrinter *whole) {
    size_t cut = split->other_words.size;
    if (cut == 0 || field_is_set(whole->other_words) || whole->prefix.size <= cut)
        return false;

    return field_equal(span_slice(whole->prefix, 0, cut), split->other_words) &&
           field_equal(span_from(whole->prefix, cut), split->prefix);
}

static void clear_prefix_and_other_words(ComparedPrinter *printer) {
    printer->prefix = (Span){0};
    printer->other_words = (Span){0};
}

/* "Stylus" may be any Stylus, but a Stylus Color is no Stylus Photo. */
static bool families_contradict(Span a, Span b) {
    size_t shared = MIN(a.size, b.size);
    return !field_equal(span_slice(a, 0, shared), span_slice(b, 0, shared));
}

static bool any_field_contradicts(const ComparedPrinter *a, const ComparedPrinter *b) {
    return fields_contradict(a->number, b->number) || fields_contradict(a->prefix, b->prefix) ||
           fields_contradict(a->suffix, b->suffix) || fields_contradict(a->maker, b->maker) ||
           families_contradict(a->family, b->family) || fields_contradict(a->generation, b->generation);
}

/* A name that has other words in place of a known maker is taken to be of another maker: "Acme P900" is not
 * "Epson P900". */
static bool is_of_another_maker(const ComparedPrinter *printer, const ComparedPrinter *other) {
    return !field_is_set(printer->maker) && field_is_set(other->maker) &&
           !words_within(printer->other_words, other->other_words);
}

/* Returns whether the other words of a name without a number are all in the full name, or are its prefix, as in
 * "Canon iPF" and "Canon iPF6400". */
static bool are_words_part_of(const ComparedPrinter *vague, const ComparedPrinter *full) {
    return words_within(vague->other_words, full->other_words) || field_equal(vague->other_words, full->prefix);
}

static bool is_stated_if_asked(Span asked, Span stated) {
    return !field_is_set(asked) || field_is_set(stated);
}

/* Compares two printers of which at least one has no model number. */
static Similarity compare_without_number(const ComparedPrinter *asked, const ComparedPrinter *stated) {
    bool states_all_that_is_asked = !field_is_set(asked->number) &&
                                    is_stated_if_asked(asked->maker, stated->maker) &&
                                    is_stated_if_asked(asked->family, stated->family);
    if (states_all_that_is_asked) {
        bool states_no_more = !field_is_set(stated->number) && field_equal(stated->family, asked->family) &&
                              words_equal_squashed(asked->other_words, stated->other_words);
        if (states_no_more)
            return (Similarity){OUTCOME_EQUAL, 0};

        /* A question for "Epson" finds an "Epson SC-P900". */
        if (are_words_part_of(asked, stated))
            return (Similarity){OUTCOME_NEAR, DISTANCE_OF_VAGUE_QUESTION};
    }

    /* The profile names only a maker or a family, and the asked printer may be one of those. */
    bool states_less = !field_is_set(stated->number) && !is_of_another_maker(asked, stated) &&
                       are_words_part_of(stated, asked);
    return (Similarity){states_less ? OUTCOME_UNSTATED : OUTCOME_CONFLICT, 0};
}

/* People leave a model's letters out, but a family in their place names another model: Stylus Photo 900 is not
 * XP-900. */
static bool has_family_in_place_of_prefix(const ComparedPrinter *asked, const ComparedPrinter *stated) {
    if (field_is_set(asked->prefix))
        return !field_is_set(stated->prefix) && field_is_set(stated->family);
    return field_is_set(stated->prefix) && field_is_set(asked->family) &&
           !field_equal(asked->family, stated->family);
}

static bool is_partial(const ComparedPrinter *printer) {
    return field_equal(printer->flags, span_of_text(PRINTER_FLAG_PARTIAL));
}

/* Of the generations, only "plus" has a 'p'. */
static bool is_plus_model(const ComparedPrinter *printer) {
    return field_has(printer->generation, 'p');
}

/* Either flag lets the prefix be left out. */
static bool is_prefix_optional(const ComparedPrinter *a, const ComparedPrinter *b) {
    return field_is_set(a->flags) || field_is_set(b->flags);
}

/* Where a maker is missing, the other words may be its name, and only a further number is a difference. */
static bool other_words_differ(const ComparedPrinter *a, const ComparedPrinter *b) {
    if (field_is_set(a->maker) && field_is_set(b->maker))
        return !words_equal_squashed(a->other_words, b->other_words);
    return words_have_number(a->other_words) != words_have_number(b->other_words);
}

/* Counts the details that only one of two names for a model gives, such as the S of "PRO-100S". */
static uint32_t count_minor_differences(const ComparedPrinter *a, const ComparedPrinter *b) {
    uint32_t count = 0;

    if (is_plus_model(a) != is_plus_model(b))
        count++;
    if (a->prefix.size != b->prefix.size && !is_prefix_optional(a, b))
        count++;
    if (a->suffix.size != b->suffix.size)
        count++;
    if (fields_contradict(a->family, b->family))
        count++;
    if (other_words_differ(a, b))
        count++;

    return count;
}

/* Compares two printers that have the same model number. */
static Similarity compare_with_number(const ComparedPrinter *asked, const ComparedPrinter *stated) {
    /* One name may have more words than the other, but "P900 left" is not "P900 right". */
    bool words_agree = words_within(asked->other_words, stated->other_words) ||
                       words_within(stated->other_words, asked->other_words);
    if (!words_agree || is_of_another_maker(stated, asked) || is_of_another_maker(asked, stated))
        return (Similarity){OUTCOME_CONFLICT, 0};

    if (is_partial(asked) || is_partial(stated))
        return (Similarity){OUTCOME_EQUAL, 0};

    /* A Mark II has other inks or another head, whereas a Plus only has more memory. */
    bool generations_differ = asked->generation.size != stated->generation.size;
    if (generations_differ && is_plus_model(asked) == is_plus_model(stated))
        return (Similarity){OUTCOME_CONFLICT, 0};

    if (!is_prefix_optional(asked, stated) && has_family_in_place_of_prefix(asked, stated))
        return (Similarity){OUTCOME_CONFLICT, 0};

    uint32_t differences = count_minor_differences(asked, stated);
    return (Similarity){differences > 0 ? OUTCOME_NEAR : OUTCOME_EQUAL, differences};
}

Similarity printer_compare(const char *asked, const char *stated) {
    if (streq(asked, stated))
        return (Similarity){OUTCOME_EQUAL, 0};

    ComparedPrinter asked_printer = read_normal_form(asked);
    ComparedPrinter stated_printer = read_normal_form(stated);

    if (has_split_prefix(&asked_printer, &stated_printer) ||
        has_split_prefix(&stated_printer, &asked_printer)) {
        clear_prefix_and_other_words(&asked_printer);
        clear_prefix_and_other_words(&stated_printer);
    }

    if (any_field_contradicts(&asked_printer, &stated_printer))
        return (Similarity){OUTCOME_CONFLICT, 0};
    if (field_is_set(asked_printer.number) && field_is_set(stated_printer.number))
        return compare_with_number(&asked_printer, &stated_printer);
    return compare_without_number(&asked_printer, &stated_printer);
}

bool printer_is_same(const char *asked, const char *stated) {
    ComparedPrinter printer = read_normal_form(asked);
    bool is_more_than_a_number = field_is_set(printer.prefix) || field_is_set(printer.maker);

    return is_more_than_a_number && printer_compare(asked, stated).outcome == OUTCOME_EQUAL;
}
