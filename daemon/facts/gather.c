#include "daemon/facts/gather.h"

#include "base/text.h"
#include "daemon/facts/declared.h"
#include "daemon/infer/infer.h"
#include "daemon/infer/named-space.h"
#include "daemon/registry/printer-name.h"

static void derive_printer(const Registry *registry, Arena *arena, Facts *facts, bool inferred_one) {
    Fact printer = {.key = name_key(arena, NAME_PRINTER),
                    .name = NAME_PRINTER,
                    .evidence.source = EVIDENCE_PRINTER_PARTS,
                    .origin = ORIGIN_ASSIGNED,
                    .role = ROLE_DEVICE,
                    .derived = true};
    Strings parts = {0};
    for (size_t i = 0; i < ELEMENTSOF(printer_part_names); i++) {
        const Fact *part = facts_find(facts, printer_part_names[i]);
        if (!part || !*part->value)
            continue;
        LIST_PUSH(arena, &parts, part->value);
        printer.origin = MIN(printer.origin, part->origin);
    }
    if (parts.count == 0 || facts_find(facts, NAME_PRINTER))
        return;
    printer.value = strings_join(arena, &parts, " ");
    printer.normal = printer_normalize(arena, &registry->vocabulary, printer.value, /* partial= */ true);
    /* A maker alone must not hide a model that the name gives. */
    if (!inferred_one || printer_model_key(printer.normal))
        LIST_PUSH(arena, facts, printer);
}

static void derive_from_media_type(const Registry *registry, Arena *arena, Facts *facts, const char *name) {
    size_t count = facts->count;
    if (facts_find(facts, name))
        return;
    for (size_t i = 0; i < count; i++) {
        Fact type = facts->items[i];
        const char *implied = streq(type.name, NAME_MEDIA_TYPE) && *type.value && !fact_is_advice(&type)
                                  ? media_type_implies(registry, arena, type.value, name)
                                  : NULL;
        if (implied)
            facts_add(registry, arena, facts, (Statement){name, implied, evidence_from_fact(NAME_MEDIA_TYPE)},
                      type.origin);
    }
    for (size_t i = count; i < facts->count; i++)
        facts->items[i].derived = true;
}

static void drop_refuted_spaces(const Registry *registry, Arena *arena, const IccProfile *profile,
                                Facts *declared, Problems *problems) {
    size_t kept = 0;
    FOREACH (fact, declared)
        if (streq(fact->name, NAME_SPACE) && named_space_is_refuted(registry, arena, profile, fact->value))
            PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "space-has-other-colors",
                        "it says that it is {space}, but has other colours; remove the entry with 'iccmatch "
                        "tag --remove " NAME_SPACE "'",
                        fact->value);
        else
            declared->items[kept++] = *fact;
    declared->count = kept;
}

static void add_implied(const Registry *registry, Arena *arena, const Statements *implied, Facts *facts) {
    FOREACH (statement, implied) {
        size_t count = facts->count;
        if (!facts_find(facts, statement->name))
            facts_add(registry, arena, facts, *statement, ORIGIN_INFERRED);
        if (facts->count > count)
            facts->items[count].derived = true;
    }
}

/* Where somebody has said what the profile is for, its name no longer needs to be understood. */
static void add_unread(const Registry *registry, Arena *arena, const Statements *unread, Facts *facts) {
    size_t count = facts->count;
    FOREACH (fact, facts)
        if (fact->origin != ORIGIN_INFERRED && (fact->role == ROLE_DEVICE || fact->role == ROLE_MEDIA))
            return;
    FOREACH (statement, unread)
        facts_add(registry, arena, facts, *statement, ORIGIN_INFERRED);
    for (size_t i = count; i < facts->count; i++)
        facts->items[i].derived = facts->items[i].unread = true;
}

static void drop_empty(Facts *facts) {
    size_t kept = 0;
    FOREACH (fact, facts)
        if (*fact->value)
            facts->items[kept++] = *fact;
    facts->count = kept;
}

static const char *value_of(const Facts *facts, const char *name) {
    const Fact *fact = facts_find(facts, name);
    return fact ? fact->normal : NULL;
}

static void identify(GatheredFacts *gathered, const IccProfile *profile) {
    const Facts *facts = &gathered->facts;
    const char *description = icc_text_pick(&profile->description, NULL);
    const char *display =
        text_or(value_of(facts, "EDID_md5"), startswith(value_of(facts, "MAPPING_device_id"), "xrandr-"));
    Hash sum = 0;
    FOREACH (fact, facts)
        if (fact->role != ROLE_NONE)
            sum += hash_text(fact->key, fact->normal);
    gathered->facts_hash =
        hash_number(hash_number(hash_number(HASH_SEED, sum), profile->device_class), profile->colorspace);
    if (display)
        gathered->edition_key = hash_text(HASH_SEED, display);
    else if (!isempty(description) && profile->device_class != fourcc("link"))
        gathered->edition_key = hash_text(gathered->facts_hash, description);
    gathered->generated = streq(value_of(facts, "DATA_source"), "edid") ||
                          streq(value_of(facts, "OPENICC_automatic_generated"), "1");
}

GatheredFacts gather_facts(const Registry *registry, Arena *arena, const FactSources *sources,
                           Problems *problems) {
    GatheredFacts gathered = {0};
    Facts *facts = &gathered.facts;
    FOREACH (statement, &sources->assigned) {
        if (streq(statement->name, NAME_PREFER))
            gathered.prefer = text_to_boolean(statement->value) > 0;
        else
            facts_add(registry, arena, facts, *statement, ORIGIN_ASSIGNED);
    }
    Facts declared = declared_facts(registry, arena, &sources->profile->meta, problems);
    InferredStatements inferences = infer_statements(registry, arena, sources->profile, sources->file_name);
    Facts inferred = {0};
    FOREACH (statement, &inferences.read)
        facts_add(registry, arena, &inferred, *statement, ORIGIN_INFERRED);
    drop_refuted_spaces(registry, arena, sources->profile, &declared, problems);
    facts_underlay(arena, facts, &declared);
    derive_printer(registry, arena, facts, facts_find(&inferred, NAME_PRINTER));
    facts_underlay(arena, facts, &sources->inherited);
    facts_underlay(arena, facts, &inferred);
    derive_from_media_type(registry, arena, facts, NAME_FINISH);
    derive_from_media_type(registry, arena, facts, NAME_QUALITY);
    add_implied(registry, arena, &inferences.implied, facts);
    add_unread(registry, arena, &inferences.unread, facts);
    drop_empty(facts);
    identify(&gathered, sources->profile);
    return gathered;
}
