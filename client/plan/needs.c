#include "client/plan/needs.h"

#include "base/text.h"
#include "client/plan/cip4-schema.h"

#define MEDIA_INTENT "CIP4/Intent/MediaIntent/"
/* A copy count from this on is taken as the largest number of all. */
#define COPY_COUNT_MAX 1e15

static const char *part_text(const Part *part, const char *key) {
    return value_as_string(part_value(part, key));
}

/* A word without a translation stays as it is. If it means nothing, the service refuses it by name. */
static const char *translate(const char *word, const Pair table[], size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcaseeq(word, table[i].name))
            return table[i].value;

    return word;
}

static const char *finish_of_coating(const char *coating) {
    static const Pair finishes[] = {
        {"None", "uncoated"}, {"Coated", "coated"}, {"Gloss", "glossy"}, {"Matte", "matte"}, {"Satin", "satin"},
    };
    return translate(coating, finishes, ELEMENTSOF(finishes));
}

static const char *quality_of_preference(const char *preference) {
    static const Pair qualities[] = {
        {"Fastest", "draft"},
        {"CostEffective", "draft"},
        {"Balanced", "normal"},
        {"HighestQuality", "high"},
    };
    return translate(preference, qualities, ELEMENTSOF(qualities));
}

/* A value of NULL leaves the inherited condition in place. */
static void set_condition(Arena *arena, PartNeeds *needs, const char *name, const char *value) {
    needs->conditions = pairs_with(arena, &needs->conditions, name, value);
}

static void apply_intent(Arena *arena, const Part *part, PartNeeds *needs) {
    const char *front_finish = finish_of_coating(part_text(part, MEDIA_INTENT "Coating"));
    const char *back_finish = finish_of_coating(part_text(part, MEDIA_INTENT "BackCoating"));
    set_condition(arena, needs, "finish", front_finish);

    /* A part that names its own paper does not inherit the back of its parent's paper. */
    if (front_finish || back_finish)
        needs->back_finish = back_finish;

    const char *colour = part_text(part, MEDIA_INTENT "MediaColor");
    if (colour)
        set_condition(arena, needs, "color", text_fold(arena, colour));

    const char *preference = part_text(part, "CIP4/Intent/ProductionIntent/PrintPreference");
    set_condition(arena, needs, "weight", value_to_text(arena, part_value(part, MEDIA_INTENT "Weight")));
    set_condition(arena, needs, "quality", quality_of_preference(preference));
}

static void apply_uniform_colour(const Part *part, PartNeeds *needs) {
    const Value *black = part_value(part, "CIP4/Summary/Uniform/Black");
    if (black)
        needs->black = value_as_integer(black);

    bool is_colour = value_as_integer(part_value(part, "CIP4/Summary/Uniform/Color"));
    bool is_monochrome = value_as_integer(part_value(part, "CIP4/Summary/Uniform/Monochrome"));
    if (is_colour || is_monochrome)
        needs->black = false;
}

static int64_t stated_copy_count(const Part *part) {
    double count = value_as_real(part_value(part, KEY_COPY_COUNT), 0);
    if (count < COPY_COUNT_MAX)
        return (int64_t)MAX(count, 1);
    return INT64_MAX;
}

static int64_t saturating_multiply(int64_t a, int64_t b) {
    int64_t product;
    if (__builtin_mul_overflow(a, b, &product))
        return INT64_MAX;
    return product;
}

static void apply_production(const Part *part, PartNeeds *needs) {
    const char *product_type =
        text_or(part_text(part, KEY_INTENT_PRODUCT_TYPE), part_text(part, KEY_PRODUCT_TYPE));
    needs->product_type = text_or(product_type, needs->product_type);
    needs->side = text_or(part_text(part, KEY_SIDE), needs->side);

    needs->copies = saturating_multiply(needs->copies, stated_copy_count(part));
    needs->copies = saturating_multiply(needs->copies, MAX(part->copies, 1));
}

/* matched is the property that met the rule's first test, whose value RULE_PLACEHOLDER stands for. */
static int apply_rule(Arena *arena, const PlanRule *rule, const PartProperty *matched, PartNeeds *needs,
                      Error *err) {
    FOREACH (condition, &rule->conditions) {
        const char *value = condition->value;
        if (streq(value, RULE_PLACEHOLDER)) {
            if (matched->personal)
                return error_set(err, -EPERM, "the rule in line %u would pass a recipient's %s to the service",
                                 rule->line, matched->key);
            value = value_to_text(arena, matched->value);
        }

        set_condition(arena, needs, condition->name, value);
        if (streq(condition->name, "finish"))
            needs->back_finish = NULL;
    }
    return 0;
}

static int apply_rules(PartTree *tree, const PlanRules *rules, const Part *part, PartNeeds *needs, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};

    FOREACH (rule, rules) {
        const PartProperty *matched = NULL;
        if (!rule_applies(rule, tree, part, &scratch, &matched) || !matched)
            continue;

        int r = apply_rule(&tree->document.arena, rule, matched, needs, err);
        if (r < 0)
            return r;
    }
    return arena_check(&scratch, err);
}

int needs_of_parts(PartTree *tree, const PlanRules *rules, const PartNeeds **ret, Error *err) {
    Arena *arena = &tree->document.arena;
    PartNeeds *all = arena_alloc(arena, tree->parts.count, sizeof *all);
    if (!all)
        return error_memory(err);

    for (size_t i = 0; i < tree->parts.count; i++) {
        const Part *part = &tree->parts.items[i];
        PartNeeds *needs = &all[i];

        /* A part starts with its parent's needs, which are complete by now. */
        if (part->parent == NO_PART)
            *needs = (PartNeeds){.copies = 1};
        else
            *needs = all[part->parent];

        apply_uniform_colour(part, needs);
        apply_production(part, needs);
        apply_intent(arena, part, needs);
        int r = apply_rules(tree, rules, part, needs, err);
        if (r < 0)
            return r;
    }

    *ret = all;
    return arena_check(arena, err);
}
