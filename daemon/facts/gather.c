#include "daemon/facts/gather.h"

#include "base/text.h"
#include "daemon/facts/declared.h"
#include "daemon/infer/infer.h"
#include "daemon/infer/named-space.h"
#include "daemon/registry/printer-name.h"

static void add_assigned(const Registry *registry, Arena *arena, const Statements *assigned,
                         GatheredFacts *gathered) {
    FOREACH (statement, assigned) {
        if (streq(statement->name, NAME_PREFER))
            gathered->prefer = text_to_boolean(statement->value) > 0;
        else
            facts_add(registry, arena, &gathered->facts, *statement, ORIGIN_ASSIGNED);
    }
}

static void add_inferred(const Registry *registry, Arena *arena, const Statements *statements, Facts *facts) {
    FOREACH (statement, statements)
        facts_add(registry, arena, facts, *statement, ORIGIN_INFERRED);
}

/* Removes each claim to be a standard space whose colours the profile does not have. */
static void drop_refuted_spaces(const Registry *registry, Arena *arena, const IccProfile *profile,
                                Facts *declared, Problems *problems) {
    size_t kept = 0;

    FOREACH (fact, declared) {
        if (streq(fact->name, NAME_SPACE) && named_space_is_refuted(registry, arena, profile, fact->value))
            PROBLEM_ADD(arena, problems, SEVERITY_WARNING, "space-has-other-colors",
                        "it says that it is {space}, but has other colours; remove the entry with 'iccmatch "
                        "tag --remove " NAME_SPACE "'",
                        fact->value);
        else
            declared->items[kept++] = *fact;
    }
    declared->count = kept;
}

/* Puts a printer together from the registry's three short device fields. It has the lowest of their origins. */
static void derive_printer_from_parts(const Registry *registry, Arena *arena, Facts *facts,
                                      bool has_inferred_printer) {
    if (facts_find(facts, NAME_PRINTER))
        return;

    Strings parts = {0};
    Origin origin = ORIGIN_ASSIGNED;
    for (size_t i = 0; i < ELEMENTSOF(printer_part_names); i++) {
        const Fact *part = facts_find(facts, printer_part_names[i]);
        if (!part || !*part->value)
            continue;

        LIST_PUSH(arena, &parts, part->value);
        origin = MIN(origin, part->origin);
    }
    if (parts.count == 0)
        return;

    const char *value = strings_join(arena, &parts, " ");
    const char *normal = printer_normalize(arena, &registry->vocabulary, value, /* partial= */ true);

    /* A maker alone must not hide a model that the profile's name gives. */
    if (has_inferred_printer && printer_model_key(normal) == 0)
        return;

    Fact printer = {
        .key = name_key(arena, NAME_PRINTER),
        .name = NAME_PRINTER,
        .value = value,
        .normal = normal,
        .evidence.source = EVIDENCE_PRINTER_PARTS,
        .origin = origin,
        .role = ROLE_DEVICE,
        .derived = true,
    };
    LIST_PUSH(arena, facts, printer);
}

static void mark_as_derived(Facts *facts, size_t first) {
    for (size_t i = first; i < facts->count; i++)
        facts->items[i].derived = true;
}

/* If `name` has no fact, adds what the stated media types imply for it: the finish of "PhotoGlossy". */
static void derive_from_media_type(const Registry *registry, Arena *arena, Facts *facts, const char *name) {
    if (facts_find(facts, name))
        return;

    size_t old_count = facts->count;
    for (size_t i = 0; i < old_count; i++) {
        const Fact *fact = &facts->items[i];
        if (!streq(fact->name, NAME_MEDIA_TYPE) || !*fact->value || fact_is_advice(fact))
            continue;

        const char *implied = media_type_implies(registry, arena, fact->value, name);
        if (!implied)
            continue;

        Statement statement = {name, implied, evidence_from_fact(NAME_MEDIA_TYPE)};
        facts_add(registry, arena, facts, statement, fact->origin);
    }
    mark_as_derived(facts, old_count);
}

static void add_implied(const Registry *registry, Arena *arena, const Statements *implied, Facts *facts) {
    size_t old_count = facts->count;

    FOREACH (statement, implied)
        if (!facts_find(facts, statement->name))
            facts_add(registry, arena, facts, *statement, ORIGIN_INFERRED);
    mark_as_derived(facts, old_count);
}

static bool has_stated_device_or_medium(const Facts *facts) {
    FOREACH (fact, facts)
        if (fact->origin != ORIGIN_INFERRED && (fact->role == ROLE_DEVICE || fact->role == ROLE_MEDIA))
            return true;
    return false;
}

static void add_unread(const Registry *registry, Arena *arena, const Statements *unread, Facts *facts) {
    /* Where somebody has said what the profile is for, its name no longer needs to be understood. */
    if (has_stated_device_or_medium(facts))
        return;

    size_t old_count = facts->count;
    add_inferred(registry, arena, unread, facts);

    mark_as_derived(facts, old_count);
    for (size_t i = old_count; i < facts->count; i++)
        facts->items[i].unread = true;
}

/* Removes the facts without a value, which were only there to hide lower origins. */
static void drop_empty(Facts *facts) {
    size_t kept = 0;

    FOREACH (fact, facts)
        if (*fact->value)
            facts->items[kept++] = *fact;
    facts->count = kept;
}

static const char *normal_value_of(const Facts *facts, const char *name) {
    const Fact *fact = facts_find(facts, name);
    return fact ? fact->normal : NULL;
}

static Hash hash_job_facts(const Facts *facts, const IccProfile *profile) {
    /* A sum does not depend on the order of the facts. */
    Hash sum = 0;
    FOREACH (fact, facts)
        if (fact->role != ROLE_NONE)
            sum += hash_text(fact->key, fact->normal);

    Hash hash = hash_number(HASH_SEED, sum);
    hash = hash_number(hash, profile->device_class);
    return hash_number(hash, profile->colorspace);
}

/* Two profiles are editions of each other if they are for the same display, or have the same facts and
 * description. The second does not hold for links. */
static Hash make_edition_key(const GatheredFacts *gathered, const IccProfile *profile) {
    const char *display = normal_value_of(&gathered->facts, "EDID_md5");
    if (!display)
        display = startswith(normal_value_of(&gathered->facts, "MAPPING_device_id"), "xrandr-");
    if (display)
        return hash_text(HASH_SEED, display);

    const char *description = icc_text_pick(&profile->description, NULL);
    if (isempty(description) || profile->device_class == fourcc("link"))
        return 0;
    return hash_text(gathered->facts_hash, description);
}

static bool is_generated(const Facts *facts) {
    return streq(normal_value_of(facts, "DATA_source"), "edid") ||
           streq(normal_value_of(facts, "OPENICC_automatic_generated"), "1");
}

GatheredFacts gather_facts(const Registry *registry, Arena *arena, const FactSources *sources,
                           Problems *problems) {
    const IccProfile *profile = sources->profile;

    Facts declared = declared_facts(registry, arena, &profile->meta, problems);
    drop_refuted_spaces(registry, arena, profile, &declared, problems);

    InferredStatements inferences = infer_statements(registry, arena, profile, sources->file_name);
    Facts inferred = {0};
    add_inferred(registry, arena, &inferences.read, &inferred);
    bool has_inferred_printer = facts_find(&inferred, NAME_PRINTER);

    /* Each layer adds only the names that the layers before it do not have. */
    GatheredFacts gathered = {0};
    Facts *facts = &gathered.facts;
    add_assigned(registry, arena, &sources->assigned, &gathered);
    facts_underlay(arena, facts, &declared);
    derive_printer_from_parts(registry, arena, facts, has_inferred_printer);
    facts_underlay(arena, facts, &sources->inherited);
    facts_underlay(arena, facts, &inferred);
    derive_from_media_type(registry, arena, facts, NAME_FINISH);
    derive_from_media_type(registry, arena, facts, NAME_QUALITY);
    add_implied(registry, arena, &inferences.implied, facts);

    add_unread(registry, arena, &inferences.unread, facts);
    drop_empty(facts);

    gathered.facts_hash = hash_job_facts(facts, profile);
    gathered.edition_key = make_edition_key(&gathered, profile);
    gathered.generated = is_generated(facts);
    return gathered;
}
