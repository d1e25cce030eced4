#include "daemon/papers/fact-sets.h"

#include "base/paper-keyword.h"

typedef struct FactSetBuilder {
    Arena *arena;
    GatheredFacts all;
    FactSets sets;
} FactSetBuilder;

static bool are_same_fact(const Fact *a, const Fact *b) {
    return a->key == b->key && a->origin == b->origin && a->derived == b->derived && a->unread == b->unread &&
           streq(a->value, b->value);
}

/* Returns the fact's position among those of all sets, where it is added if it is new. */
static uint32_t place_fact(FactSetBuilder *builder, const Fact *fact) {
    Facts *facts = &builder->all.facts;
    FOREACH (known, facts)
        if (are_same_fact(known, fact))
            return (uint32_t)(known - facts->items);

    LIST_PUSH(builder->arena, facts, *fact);
    return (uint32_t)facts->count - 1;
}

static void add_set(FactSetBuilder *builder, const char *paper_id, const GatheredFacts *gathered) {
    LIST(uint32_t) positions = {0};
    FOREACH (fact, &gathered->facts)
        LIST_PUSH(builder->arena, &positions, place_fact(builder, fact));

    FactSet set = {paper_id, {(const uint8_t *)positions.items, positions.count * sizeof *positions.items}};
    LIST_PUSH(builder->arena, &builder->sets, set);

    /* A sum does not depend on the order of the sets, and leaves the hash of a single one as it is. */
    builder->all.facts_hash += gathered->facts_hash;
    builder->all.edition_key += gathered->edition_key;
}

/* Returns whether a record stands for the paper that the facts describe, as after `tag --from-facts`. */
static bool has_record_for(Arena *arena, const PaperRecordRefs *papers, const Facts *facts, const char *queue) {
    const Fact *name = facts_find(facts, NAME_PAPER);
    if (!name || name->origin == ORIGIN_INFERRED)
        return false;

    const char *keyword = paper_keyword(arena, name->value);
    FOREACH (paper, papers) {
        bool is_namesake = streq((*paper)->name, name->value) || strcaseeq((*paper)->keyword, keyword);
        if (is_namesake && strcaseeq((*paper)->queue, queue))
            return true;
    }
    return false;
}

/* Adding a paper must not take the profile from the queues or printers that a person has given it to. */
static bool own_facts_serve_jobs(Arena *arena, const PaperRecordRefs *papers, const Facts *facts) {
    bool has_queue = false;
    FOREACH (fact, facts) {
        if (!streq(fact->name, NAME_QUEUE))
            continue;

        has_queue = true;
        if (!has_record_for(arena, papers, facts, fact->value))
            return true;
    }

    const Fact *printer = facts_find(facts, NAME_PRINTER);
    return !has_queue && printer && printer->origin != ORIGIN_INFERRED;
}

/* A paper takes over nothing that is assigned under the names of its settings, since that may be another's. */
static Statements statements_as_paper(const Registry *registry, Arena *arena, const Statements *assigned,
                                      const PaperRecord *paper) {
    Statements statements = paper_record_statements(arena, paper);
    FOREACH (statement, assigned)
        if (!name_belongs_to_paper(registry, arena, statement->name))
            LIST_PUSH(arena, &statements, *statement);
    return statements;
}

GatheredFacts gather_fact_sets(const Registry *registry, Arena *arena, const FactSources *sources,
                               const PaperRecordRefs *papers, FactSets *ret_sets, Problems *problems) {
    GatheredFacts own = gather_facts(registry, arena, sources, problems);
    *ret_sets = (FactSets){0};
    if (papers->count == 0)
        return own;

    FactSetBuilder builder = {.arena = arena, .all = {.prefer = own.prefer, .generated = own.generated}};
    FOREACH (paper, papers) {
        FactSources as_paper = *sources;
        as_paper.assigned = statements_as_paper(registry, arena, &sources->assigned, *paper);

        GatheredFacts gathered = gather_facts(registry, arena, &as_paper, &(Problems){0});
        add_set(&builder, paper_record_id(arena, *paper), &gathered);
    }
    if (own_facts_serve_jobs(arena, papers, &own.facts))
        add_set(&builder, /* paper_id= */ NULL, &own);

    *ret_sets = builder.sets;
    return builder.all;
}
