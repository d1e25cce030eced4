#include "daemon/store/terms.h"

#include <math.h>

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "daemon/registry/paper-name.h"
#include "daemon/registry/printer-name.h"

static Hash kind(char letter) {
    return hash_byte(HASH_SEED, (uint8_t)letter);
}

Hash term_printer(Hash model_key) {
    return hash_number(kind('d'), model_key);
}

bool entry_is_searched_per_device(const RegistryEntry *entry) {
    return entry->rank < RANK_LAST && entry->role != ROLE_DEVICE;
}

Hash term_name(Hash name) {
    return hash_number(kind('n'), name);
}

bool entry_terms_prove_conflict(const RegistryEntry *entry) {
    return entry->comparison != COMPARE_PRINTER && entry->comparison != COMPARE_PAPER;
}

Hash term_has_value(Hash name, bool inferred) {
    return hash_number(kind(inferred ? 'g' : 'h'), name);
}

Hash term_file_name(const char *path) {
    return hash_text(kind('p'), path_name(path));
}

Hash term_class(uint32_t device_class) {
    return hash_number(kind('c'), device_class);
}

Hash term_colorspace(uint32_t colorspace) {
    return hash_number(kind('s'), colorspace);
}

Hash term_alias(IccId id) {
    return hash_bytes(kind('i'), id.bytes, sizeof id.bytes);
}

Hash term_former_id(IccId id) {
    return hash_bytes(kind('f'), id.bytes, sizeof id.bytes);
}

Hash term_claimed_id(IccId id) {
    return hash_bytes(kind('m'), id.bytes, sizeof id.bytes);
}

Hash term_text(Arena *arena, const char *text) {
    return hash_text(kind('t'), text_fold(arena, text));
}

Hash term_link_step(Hash key) {
    return hash_number(kind('w'), key);
}

Hash term_link_end(Hash key, LinkEnd end) {
    return hash_number(kind(end == LINK_SOURCE ? 'a' : 'z'), key);
}

static Hash term_word(const RegistryEntry *entry, const char *word) {
    return hash_text(hash_byte(entry->key, 'w'), word);
}

Hash term_equal(Arena *arena, const RegistryEntry *entry, const char *normal) {
    return hash_text(entry->key, entry->comparison == COMPARE_PAPER ? paper_identity(arena, normal) : normal);
}

/* Buckets are so wide that numbers within the tolerance fall into the same one or a neighbour. */
static void add_buckets(Arena *arena, const RegistryEntry *entry, const char *normal, int64_t reach,
                        Hashes *keys) {
    double number;
    if (entry->tolerance <= 0 || !number_parse(normal, &number) || number <= 0)
        return;
    int64_t bucket = (int64_t)floor(log(number) / (1e-3 - log(1 - entry->tolerance)));
    for (int64_t i = bucket - reach; i <= bucket + reach; i++)
        LIST_PUSH(arena, keys, hash_number(hash_byte(entry->key, 'b'), (uint64_t)i));
}

static void add_words(Arena *arena, const RegistryEntry *entry, Strings words, Hashes *keys) {
    FOREACH (word, &words)
        LIST_PUSH(arena, keys, term_word(entry, *word));
}

void terms_near(Arena *arena, const RegistryEntry *entry, const ParsedValue *asked, Hashes *keys) {
    if (entry->comparison == COMPARE_NUMBER)
        add_buckets(arena, entry, asked->normal, 1, keys);
    else if (entry->comparison == COMPARE_PRINTER) {
        add_words(arena, entry, printer_words(arena, asked->normal), keys);
        if (entry->role != ROLE_DEVICE)
            LIST_PUSH(arena, keys, hash_number(entry->key, printer_model_key(asked->normal)));
    } else if (entry->comparison == COMPARE_PAPER)
        add_words(arena, entry, paper_search_keys(arena, asked->normal, /* asked= */ true), keys);
    VALUE_FOREACH (neighbour, value_get(asked->listed, "near"))
        LIST_PUSH(arena, keys,
                  term_equal(arena, entry, text_fold(arena, text_or(value_as_string(neighbour->value), ""))));
}

static void add_fact_terms(Arena *arena, const RegistryEntry *entry, const Fact *fact, Hashes *keys) {
    if (!entry->data)
        LIST_PUSH(arena, keys, term_name(entry->key));
    if (entry->role != ROLE_NONE && entry_terms_prove_conflict(entry) && !fact_is_advice(fact))
        LIST_PUSH(arena, keys, term_has_value(entry->key, fact->origin == ORIGIN_INFERRED));
    if (entry->comparison == COMPARE_PRINTER) {
        add_words(arena, entry, printer_words(arena, fact->normal), keys);
        if (entry->role != ROLE_DEVICE)
            LIST_PUSH(arena, keys, hash_number(entry->key, printer_model_key(fact->normal)));
    }
    LIST_PUSH(arena, keys,
              streq(fact->name, NAME_PRINTER) ? term_printer(printer_model_key(fact->normal))
                                              : term_equal(arena, entry, fact->normal));
    if (entry->comparison == COMPARE_NUMBER)
        add_buckets(arena, entry, fact->normal, 0, keys);
    if (entry->comparison == COMPARE_PAPER)
        add_words(arena, entry, paper_search_keys(arena, fact->normal, /* asked= */ false), keys);
}

Hash term_of_step(Arena *arena, const SequenceStep *step) {
    const char *text = text_or(step->description, pseq_device_text(step->manufacturer, step->model));
    if (icc_id_is_set(step->id))
        return term_alias(step->id);
    return isempty(text) ? 0 : term_text(arena, text);
}

Hashes terms_of_identity(Arena *arena, const ProfileIdentity *identity) {
    Hashes keys = {0};
    const char *device = pseq_device_text(identity->manufacturer, identity->model);
    if (icc_id_is_set(identity->id))
        LIST_PUSH(arena, &keys, term_alias(identity->id));
    if (icc_id_is_set(identity->header_id))
        LIST_PUSH(arena, &keys, term_alias(identity->header_id));
    if (icc_id_is_set(identity->former_header_id))
        LIST_PUSH(arena, &keys, term_alias(identity->former_header_id));
    FOREACH (id, &identity->former_ids)
        LIST_PUSH(arena, &keys, term_alias(*id));
    if (!isempty(identity->description))
        LIST_PUSH(arena, &keys, term_text(arena, identity->description));
    if (device)
        LIST_PUSH(arena, &keys, term_text(arena, device));
    return keys;
}

static void add_step_terms(Arena *arena, const IndexRecord *record, Hashes *keys) {
    FOREACH (step, record_steps(record)) {
        Hash key = term_of_step(arena, step);
        if (key == 0)
            continue;
        LIST_PUSH(arena, keys, term_link_step(key));
        for (LinkEnd end = 0; end < N_LINK_ENDS; end++)
            if (step == record_link_end(record, end))
                LIST_PUSH(arena, keys, term_link_end(key, end));
    }
}

static Hashes terms_of_profile(const Registry *registry, Arena *arena, const IndexRecord *record) {
    ProfileIdentity aliases = record->identity;
    aliases.id = (IccId){0};
    Hashes keys = terms_of_identity(arena, &aliases);
    FOREACH (id, &aliases.former_ids)
        LIST_PUSH(arena, &keys, term_former_id(*id));
    FOREACH (id, &record->claimed_ids)
        LIST_PUSH(arena, &keys, term_claimed_id(*id));
    LIST_PUSH(arena, &keys, term_class(record->device_class));
    LIST_PUSH(arena, &keys, term_colorspace(record->identity.colorspace));
    if (record->flags & RECORD_JP2)
        LIST_PUSH(arena, &keys, TERM_JP2);
    if (!facts_find(&record->facts, NAME_PRINTER))
        LIST_PUSH(arena, &keys, term_printer(0));
    FOREACH (fact, &record->facts) {
        RegistryEntry entry = registry_entry_for(registry, arena, fact->name);
        add_fact_terms(arena, &entry, fact, &keys);
    }
    add_step_terms(arena, record, &keys);
    return keys;
}

static int compare_terms(const void *first, const void *second) {
    return CMP(*(const Hash *)first, *(const Hash *)second);
}

Hashes terms_of_record(const Registry *registry, Arena *arena, const IndexRecord *record) {
    Hashes keys = record->flags & RECORD_PROFILE ? terms_of_profile(registry, arena, record) : (Hashes){0};
    size_t kept = 0;
    LIST_PUSH(arena, &keys, term_file_name(record->path));
    LIST_SORT(&keys, compare_terms);
    FOREACH (key, &keys)
        if (kept == 0 || *key != keys.items[kept - 1])
            keys.items[kept++] = *key;
    keys.count = kept;
    return keys;
}
