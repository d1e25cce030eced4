/* Decides whether the printer that a profile states is the one that is asked for. */
#include "base/text.h"
#include "daemon/registry/fields.h"
#include "daemon/registry/printer-fields.h"
#include "daemon/registry/printer-name.h"

static bool differ(Span a, Span b) {
    return a.size > 0 && b.size > 0 && !field_equal(a, b);
}

/* A name that has no known maker but other words is taken to be of another maker. */
static bool makers_differ(const Span *a, const Span *b) {
    return a[PRINTER_MAKER].size > 0 && b[PRINTER_MAKER].size == 0 &&
           !words_within(b[PRINTER_OTHER_WORDS], a[PRINTER_OTHER_WORDS]);
}

static bool stated_if_asked(const Span *asked, const Span *stated, PrinterField field) {
    return asked[field].size == 0 || stated[field].size > 0;
}

static Similarity compare_without_number(const Span *asked, const Span *stated) {
    bool covered = stated_if_asked(asked, stated, PRINTER_MAKER) &&
                   stated_if_asked(asked, stated, PRINTER_FAMILY) && asked[PRINTER_NUMBER].size == 0;
    bool same_words = words_equal_squashed(asked[PRINTER_OTHER_WORDS], stated[PRINTER_OTHER_WORDS]);
    if (covered && same_words && stated[PRINTER_NUMBER].size == 0 &&
        field_equal(stated[PRINTER_FAMILY], asked[PRINTER_FAMILY]))
        return (Similarity){OUTCOME_EQUAL, 0};
    if (covered && (words_within(asked[PRINTER_OTHER_WORDS], stated[PRINTER_OTHER_WORDS]) ||
                    field_equal(asked[PRINTER_OTHER_WORDS], stated[PRINTER_PREFIX])))
        return (Similarity){OUTCOME_NEAR, 2};
    /* The profile names only a maker or a family, and the asked printer may be one of those. */
    bool vaguer = stated[PRINTER_NUMBER].size == 0 && !makers_differ(stated, asked) &&
                  (words_within(stated[PRINTER_OTHER_WORDS], asked[PRINTER_OTHER_WORDS]) ||
                   field_equal(stated[PRINTER_OTHER_WORDS], asked[PRINTER_PREFIX]));
    return (Similarity){vaguer ? OUTCOME_UNSTATED : OUTCOME_CONFLICT, 0};
}

/* "Stylus" may be any Stylus, but a Stylus Color is no Stylus Photo. */
static bool families_differ(Span a, Span b) {
    size_t shared = MIN(a.size, b.size);
    return !field_equal(span_slice(a, 0, shared), span_slice(b, 0, shared));
}

/* "CP-D90" is "CPD90". */
static bool is_cut_elsewhere(const Span *cut, const Span *whole) {
    size_t length = cut[PRINTER_OTHER_WORDS].size;
    return length > 0 && whole[PRINTER_OTHER_WORDS].size == 0 && whole[PRINTER_PREFIX].size > length &&
           field_equal(span_slice(whole[PRINTER_PREFIX], 0, length), cut[PRINTER_OTHER_WORDS]) &&
           field_equal(span_from(whole[PRINTER_PREFIX], length), cut[PRINTER_PREFIX]);
}

/* A family is a model's name in place of letters: Stylus Photo 900 is not XP-900. People leave letters out. */
static bool letters_contradict(const Span *asked, const Span *stated) {
    if (asked[PRINTER_PREFIX].size > 0)
        return stated[PRINTER_PREFIX].size == 0 && stated[PRINTER_FAMILY].size > 0;
    return stated[PRINTER_PREFIX].size > 0 && asked[PRINTER_FAMILY].size > 0 &&
           !field_equal(asked[PRINTER_FAMILY], stated[PRINTER_FAMILY]);
}

static bool is_partial(const Span *fields) {
    return field_equal(fields[PRINTER_FLAGS], span_of_text(PRINTER_FLAG_PARTIAL));
}

static Similarity compare_models(const Span *a, const Span *s) {
    bool optional = a[PRINTER_FLAGS].size > 0 || s[PRINTER_FLAGS].size > 0;
    bool nested = words_within(a[PRINTER_OTHER_WORDS], s[PRINTER_OTHER_WORDS]) ||
                  words_within(s[PRINTER_OTHER_WORDS], a[PRINTER_OTHER_WORDS]);
    if (!nested || makers_differ(a, s) || makers_differ(s, a))
        return (Similarity){OUTCOME_CONFLICT, 0};
    if (is_partial(a) || is_partial(s))
        return (Similarity){OUTCOME_EQUAL, 0};
    /* Mark II has other inks or another head, and a Plus more memory. */
    bool plus = field_has(a[PRINTER_GENERATION], 'p') != field_has(s[PRINTER_GENERATION], 'p');
    if ((a[PRINTER_GENERATION].size != s[PRINTER_GENERATION].size && !plus) ||
        (!optional && letters_contradict(a, s)))
        return (Similarity){OUTCOME_CONFLICT, 0};
    uint32_t doubts =
        0U + plus + (a[PRINTER_PREFIX].size != s[PRINTER_PREFIX].size && !optional) +
        (a[PRINTER_SUFFIX].size != s[PRINTER_SUFFIX].size) + differ(a[PRINTER_FAMILY], s[PRINTER_FAMILY]) +
        (a[PRINTER_MAKER].size > 0 && s[PRINTER_MAKER].size > 0
             ? !words_equal_squashed(a[PRINTER_OTHER_WORDS], s[PRINTER_OTHER_WORDS])
             : words_have_number(a[PRINTER_OTHER_WORDS]) != words_have_number(s[PRINTER_OTHER_WORDS]));
    return (Similarity){doubts > 0 ? OUTCOME_NEAR : OUTCOME_EQUAL, doubts};
}

Similarity printer_compare(const char *asked, const char *stated) {
    Span a[N_PRINTER_FIELDS], s[N_PRINTER_FIELDS];
    if (streq(asked, stated))
        return (Similarity){OUTCOME_EQUAL, 0};
    fields_split(asked, a, N_PRINTER_FIELDS);
    fields_split(stated, s, N_PRINTER_FIELDS);
    if (is_cut_elsewhere(a, s) || is_cut_elsewhere(s, a))
        a[PRINTER_PREFIX] = s[PRINTER_PREFIX] = a[PRINTER_OTHER_WORDS] = s[PRINTER_OTHER_WORDS] = (Span){0};
    for (PrinterField field = PRINTER_NUMBER; field <= PRINTER_GENERATION; field++)
        if (field == PRINTER_FAMILY ? families_differ(a[field], s[field]) : differ(a[field], s[field]))
            return (Similarity){OUTCOME_CONFLICT, 0};
    return a[PRINTER_NUMBER].size == 0 || s[PRINTER_NUMBER].size == 0 ? compare_without_number(a, s)
                                                                      : compare_models(a, s);
}

bool printer_is_same(const char *asked, const char *stated) {
    Span a[N_PRINTER_FIELDS];
    fields_split(asked, a, N_PRINTER_FIELDS);
    return a[PRINTER_PREFIX].size + a[PRINTER_MAKER].size > 0 &&
           printer_compare(asked, stated).outcome == OUTCOME_EQUAL;
}
