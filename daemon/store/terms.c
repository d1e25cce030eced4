#include "daemon/store/terms.h"

#include <math.h>

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/printer-name.h"

/* This keeps rounding errors from putting two near numbers more than one bucket apart. */
#define BUCKET_MARGIN 1e-3

/* A byte that goes into a term's hash, and keeps the kinds of terms apart. */
typedef enum TermKind {
    TERM_KIND_PRINTER = 'd',
    TERM_KIND_UNREGISTERED_NAME = 'n',
    TERM_KIND_HAS_INFERRED_VALUE = 'g',
    TERM_KIND_HAS_STATED_VALUE = 'h',
    TERM_KIND_FILE_NAME = 'p',
    TERM_KIND_CLASS = 'c',
    TERM_KIND_COLOUR_SPACE = 's',
    TERM_KIND_ALIAS = 'i',
    TERM_KIND_FORMER_ID = 'f',
    TERM_KIND_CLAIMED_ID = 'm',
    TERM_KIND_TEXT = 't',
    TERM_KIND_LINK_STEP = 'w',
    TERM_KIND_LINK_SOURCE = 'a',
    TERM_KIND_LINK_DESTINATION = 'z',
    /* These two follow a name's key, so they cannot collide with the others. */
    TERM_KIND_WORD = 'w',
    TERM_KIND_BUCKET = 'b',
} TermKind;

static Hash seed_of(TermKind kind) {
    return hash_byte(HASH_SEED, (uint8_t)kind);
}

Hash term_printer(Hash model_key) {
    return hash_number(seed_of(TERM_KIND_PRINTER), model_key);
}

bool entry_is_searched_per_device(const RegistryEntry *entry) {
    return entry->rank < RANK_LAST && entry->role != ROLE_DEVICE;
}

Hash term_name(Hash name) {
    return hash_number(seed_of(TERM_KIND_UNREGISTERED_NAME), name);
}

bool entry_terms_prove_conflict(const RegistryEntry *entry) {
    return entry->comparison != COMPARE_PRINTER && entry->comparison != COMPARE_PAPER;
}

Hash term_has_value(Hash name, bool inferred) {
    TermKind kind = inferred ? TERM_KIND_HAS_INFERRED_VALUE : TERM_KIND_HAS_STATED_VALUE;
    return hash_number(seed_of(kind), name);
}

Hash term_file_name(const char *path) {
    return hash_text(seed_of(TERM_KIND_FILE_NAME), path_name(path));
}

Hash term_class(uint32_t device_class) {
    return hash_number(seed_of(TERM_KIND_CLASS), device_class);
}

Hash term_colorspace(uint32_t colorspace) {
    return hash_number(seed_of(TERM_KIND_COLOUR_SPACE), colorspace);
}

Hash term_alias(IccId id) {
    return hash_bytes(seed_of(TERM_KIND_ALIAS), id.bytes, sizeof id.bytes);
}

Hash term_former_id(IccId id) {
    return hash_bytes(seed_of(TERM_KIND_FORMER_ID), id.bytes, sizeof id.bytes);
}

Hash term_claimed_id(IccId id) {
    return hash_bytes(seed_of(TERM_KIND_CLAIMED_ID), id.bytes, sizeof id.bytes);
}

Hash term_text(Arena *arena, const char *text) {
    return hash_text(seed_of(TERM_KIND_TEXT), text_fold(arena, text));
}

Hash term_link_step(Hash step_term) {
    return hash_number(seed_of(TERM_KIND_LINK_STEP), step_term);
}

Hash term_link_end(Hash step_term, LinkEnd end) {
    TermKind kind = end == LINK_SOURCE ? TERM_KIND_LINK_SOURCE : TERM_KIND_LINK_DESTINATION;
    return hash_number(seed_of(kind), step_term);
}

Hash term_equal(Arena *arena, const RegistryEntry *entry, const char *normal) {
    if (entry->comparison == COMPARE_PAPER)
        return hash_text(entry->key, paper_identity(arena, normal));
    return hash_text(entry->key, normal);
}

/* Adds the term of a number's bucket, and those of so many neighbours on each side. The buckets are so wide
 * that numbers within the tolerance fall into the same one or into neighbours. */
static void add_bucket_terms(Arena *arena, const RegistryEntry *entry, const char *normal, int64_t neighbours,
                             Hashes *terms) {
    double number;
    if (entry->tolerance <= 0 || !number_parse(normal, &number) || number <= 0)
        return;

    double width = BUCKET_MARGIN - log(1 - entry->tolerance);
    int64_t bucket = (int64_t)floor(log(number) / width);

    Hash seed = hash_byte(entry->key, TERM_KIND_BUCKET);
    for (int64_t i = bucket - neighbours; i <= bucket + neighbours; i++)
        LIST_PUSH(arena, terms, hash_number(seed, (uint64_t)i));
}

static void add_word_terms(Arena *arena, const RegistryEntry *entry, Strings words, Hashes *terms) {
    Hash seed = hash_byte(entry->key, TERM_KIND_WORD);
    FOREACH (word, &words)
        LIST_PUSH(arena, terms, hash_text(seed, *word));
}

static void add_printer_terms(Arena *arena, const RegistryEntry *entry, const char *normal, Hashes *terms) {
    add_word_terms(arena, entry, printer_words(arena, normal), terms);
    if (entry->role != ROLE_DEVICE)
        LIST_PUSH(arena, terms, hash_number(entry->key, printer_model_key(normal)));
}

void terms_near(Arena *arena, const RegistryEntry *entry, const ParsedValue *asked, Hashes *terms) {
    if (entry->comparison == COMPARE_NUMBER)
        add_bucket_terms(arena, entry, asked->normal, /* neighbours= */ 1, terms);
    else if (entry->comparison == COMPARE_PRINTER)
        add_printer_terms(arena, entry, asked->normal, terms);
    else if (entry->comparison == COMPARE_PAPER)
        add_word_terms(arena, entry, paper_search_keys(arena, asked->normal, /* asked= */ true), terms);

    VALUE_FOREACH (neighbour, value_get(asked->listed, "near")) {
        const char *normal = text_fold(arena, text_or(value_as_string(neighbour->value), ""));
        LIST_PUSH(arena, terms, term_equal(arena, entry, normal));
    }
}

static void add_fact_terms(Arena *arena, const IndexRecord *record, const RegistryEntry *entry,
                           const Fact *fact, Hashes *terms) {
    bool is_registered = entry->data != NULL;
    if (!is_registered)
        LIST_PUSH(arena, terms, term_name(entry->key));

    bool can_conflict = entry->role != ROLE_NONE && entry_terms_prove_conflict(entry) && !fact_is_advice(fact);
    if (can_conflict && record_always_states(record, fact))
        LIST_PUSH(arena, terms, term_has_value(entry->key, fact->origin == ORIGIN_INFERRED));

    if (streq(fact->name, NAME_PRINTER))
        LIST_PUSH(arena, terms, term_printer(printer_model_key(fact->normal)));
    else
        LIST_PUSH(arena, terms, term_equal(arena, entry, fact->normal));

    /* These are the terms that terms_near() looks for. */
    if (entry->comparison == COMPARE_NUMBER)
        add_bucket_terms(arena, entry, fact->normal, /* neighbours= */ 0, terms);
    else if (entry->comparison == COMPARE_PRINTER)
        add_printer_terms(arena, entry, fact->normal, terms);
    else if (entry->comparison == COMPARE_PAPER)
        add_word_terms(arena, entry, paper_search_keys(arena, fact->normal, /* asked= */ false), terms);
}

Hash term_of_step(Arena *arena, const SequenceStep *step) {
    if (icc_id_is_set(step->id))
        return term_alias(step->id);

    const char *text = text_or(step->description, pseq_device_text(step->manufacturer, step->model));
    if (isempty(text))
        return 0;
    return term_text(arena, text);
}

Hashes terms_of_identity(Arena *arena, const ProfileIdentity *identity) {
    Hashes terms = {0};

    if (icc_id_is_set(identity->id))
        LIST_PUSH(arena, &terms, term_alias(identity->id));
    if (icc_id_is_set(identity->header_id))
        LIST_PUSH(arena, &terms, term_alias(identity->header_id));
    if (icc_id_is_set(identity->former_header_id))
        LIST_PUSH(arena, &terms, term_alias(identity->former_header_id));
    FOREACH (id, &identity->former_ids)
        LIST_PUSH(arena, &terms, term_alias(*id));

    if (!isempty(identity->description))
        LIST_PUSH(arena, &terms, term_text(arena, identity->description));

    const char *device = pseq_device_text(identity->manufacturer, identity->model);
    if (device)
        LIST_PUSH(arena, &terms, term_text(arena, device));
    return terms;
}

static void add_step_terms(Arena *arena, const IndexRecord *record, Hashes *terms) {
    FOREACH (step, record_steps(record)) {
        Hash step_term = term_of_step(arena, step);
        if (step_term == 0)
            continue;

        LIST_PUSH(arena, terms, term_link_step(step_term));
        for (LinkEnd end = 0; end < N_LINK_ENDS; end++)
            if (step == record_link_end(record, end))
                LIST_PUSH(arena, terms, term_link_end(step_term, end));
    }
}

static Hashes terms_of_profile(const Registry *registry, Arena *arena, const IndexRecord *record) {
    /* The computed ID is no term: it is set later, and has an SQL index of its own. */
    ProfileIdentity aliases = record->identity;
    aliases.id = (IccId){0};
    Hashes terms = terms_of_identity(arena, &aliases);

    FOREACH (id, &aliases.former_ids)
        LIST_PUSH(arena, &terms, term_former_id(*id));
    FOREACH (id, &record->claimed_ids)
        LIST_PUSH(arena, &terms, term_claimed_id(*id));

    LIST_PUSH(arena, &terms, term_class(record->device_class));
    LIST_PUSH(arena, &terms, term_colorspace(record->identity.colorspace));
    if (record->flags & RECORD_JP2)
        LIST_PUSH(arena, &terms, TERM_JP2);

    bool may_be_paper = facts_find(&record->facts, NAME_QUEUE) && facts_find(&record->facts, NAME_PAPER);
    if (may_be_paper || record->fact_sets.count > 0)
        LIST_PUSH(arena, &terms, TERM_PAPER);

    const Fact *printer = facts_find(&record->facts, NAME_PRINTER);
    if (!printer || !record_always_states(record, printer))
        LIST_PUSH(arena, &terms, term_printer(0));
    FOREACH (fact, &record->facts) {
        RegistryEntry entry = registry_entry_for(registry, arena, fact->name);
        add_fact_terms(arena, record, &entry, fact, &terms);
    }

    add_step_terms(arena, record, &terms);
    return terms;
}

static int compare_terms(const void *first, const void *second) {
    return CMP(*(const Hash *)first, *(const Hash *)second);
}

static void sort_and_deduplicate(Hashes *terms) {
    LIST_SORT(terms, compare_terms);

    size_t kept = 0;
    FOREACH (term, terms)
        if (kept == 0 || *term != terms->items[kept - 1])
            terms->items[kept++] = *term;
    terms->count = kept;
}

Hashes terms_of_record(const Registry *registry, Arena *arena, const IndexRecord *record) {
    Hashes terms = {0};
    if (record->flags & RECORD_PROFILE)
        terms = terms_of_profile(registry, arena, record);
    LIST_PUSH(arena, &terms, term_file_name(record->path));

    sort_and_deduplicate(&terms);
    return terms;
}
