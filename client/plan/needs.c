#include "client/plan/needs.h"

#include "base/text.h"
#include "client/plan/cip4-schema.h"

#define MEDIA_INTENT "CIP4/Intent/MediaIntent/"

/* A value that has no translation stays as it is, and is refused by name if it means nothing. */
static const char *translate(const Value *value, const Pair table[], size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcaseeq(value_as_string(value), table[i].name))
            return table[i].value;
    return value_as_string(value);
}

static void apply_intent(Arena *arena, const Part *part, Needs *needs) {
    static const Pair coatings[] = {{"None", "uncoated"},
                                    {"Coated", "coated"},
                                    {"Gloss", "glossy"},
                                    {"Matte", "matte"},
                                    {"Satin", "satin"}};
    static const Pair qualities[] = {
        {"Fastest", "draft"}, {"CostEffective", "draft"}, {"Balanced", "normal"}, {"HighestQuality", "high"}};
    const char *front = translate(part_value(part, MEDIA_INTENT "Coating"), coatings, ELEMENTSOF(coatings));
    const char *back = translate(part_value(part, MEDIA_INTENT "BackCoating"), coatings, ELEMENTSOF(coatings));
    const char *colour = value_as_string(part_value(part, MEDIA_INTENT "MediaColor"));
    /* A part that names its own paper does not have its parent's back. */
    if (front || back)
        needs->back_finish = back;
    needs->conditions = pairs_with(arena, &needs->conditions, "finish", front);
    needs->conditions =
        pairs_with(arena, &needs->conditions, "color", colour ? text_fold(arena, colour) : NULL);
    needs->conditions = pairs_with(arena, &needs->conditions, "weight",
                                   value_to_text(arena, part_value(part, MEDIA_INTENT "Weight")));
    needs->conditions = pairs_with(arena, &needs->conditions, "quality",
                                   translate(part_value(part, "CIP4/Intent/ProductionIntent/PrintPreference"),
                                             qualities, ELEMENTSOF(qualities)));
}

static void apply_production(const Part *part, Needs *needs) {
    const Value *black = part_value(part, "CIP4/Summary/Uniform/Black"),
                *count = part_value(part, KEY_COPY_COUNT);
    const int64_t factors[] = {value_as_real(count, 0) < 1e15 ? (int64_t)MAX(value_as_real(count, 0), 1)
                                                              : INT64_MAX,
                               MAX(part->copies, 1)};
    if (black)
        needs->black = value_as_integer(black);
    if (value_as_integer(part_value(part, "CIP4/Summary/Uniform/Color")) ||
        value_as_integer(part_value(part, "CIP4/Summary/Uniform/Monochrome")))
        needs->black = false;
    needs->product_type =
        text_or(value_as_string(part_value(part, KEY_INTENT_PRODUCT_TYPE)),
                text_or(value_as_string(part_value(part, KEY_PRODUCT_TYPE)), needs->product_type));
    needs->side = text_or(value_as_string(part_value(part, KEY_SIDE)), needs->side);
    for (size_t i = 0; i < ELEMENTSOF(factors); i++)
        if (__builtin_mul_overflow(needs->copies, factors[i], &needs->copies))
            needs->copies = INT64_MAX;
}

static int apply_rules(PartTree *tree, const Rules *rules, const Part *part, Needs *needs, Error *err) {
    _cleanup_(arena_done) Arena scratch = {0};
    Arena *arena = &tree->document.arena;
    FOREACH (rule, rules) {
        const PartProperty *first = NULL;
        if (!rule_applies(rule, tree, part, &scratch, &first) || !first)
            continue;
        FOREACH (condition, &rule->conditions) {
            bool copied = streq(condition->value, RULE_PLACEHOLDER);
            if (copied && first->personal)
                return error_set(err, -EPERM, "the rule in line %u would pass a recipient's %s to the service",
                                 rule->line, first->key);
            needs->conditions = pairs_with(arena, &needs->conditions, condition->name,
                                           copied ? value_to_text(arena, first->value) : condition->value);
            if (streq(condition->name, "finish"))
                needs->back_finish = NULL;
        }
    }
    return arena_check(&scratch, err);
}

int needs_of_parts(PartTree *tree, const Rules *rules, const Needs **ret, Error *err) {
    Needs *all = arena_alloc(&tree->document.arena, tree->parts.count, sizeof *all);
    if (!all)
        return error_memory(err);
    for (size_t i = 0; i < tree->parts.count; i++) {
        const Part *part = &tree->parts.items[i];
        all[i] = part->parent == NO_PART ? (Needs){.copies = 1} : all[part->parent];
        apply_production(part, &all[i]);
        apply_intent(&tree->document.arena, part, &all[i]);
        int r = apply_rules(tree, rules, part, &all[i], err);
        if (r < 0)
            return r;
    }
    *ret = all;
    return arena_check(&tree->document.arena, err);
}
