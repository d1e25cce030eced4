/* A site's rules, which turn a part's metadata into conditions. A rule is one line:
 *
 *     ProductType=Cover Side=Front -> finish=glossy weight=250
 */
#pragma once

#include "base/pairs.h"
#include "client/plan/parts.h"

/* In a condition, this stands for the value of the rule's first key. */
#define RULE_PLACEHOLDER "$value"

typedef struct PlanRule {
    uint32_t line;
    Pairs tests;      /* the left side: squashed keys, with folded values or "*" */
    Pairs conditions; /* the right side */
} PlanRule;

typedef LIST(PlanRule) PlanRules;

int rules_parse(Arena *arena, const char *text, PlanRules *ret, Error *err);

/* Returns whether the rule applies at this part. Each test must be met by the nearest part that has its key,
 * going up from this one, and at least one test by this part itself. ret_first is the property that met the
 * first test. */
bool rule_applies(const PlanRule *rule, const PartTree *tree, const Part *part, Arena *scratch,
                  const PartProperty **ret_first);
