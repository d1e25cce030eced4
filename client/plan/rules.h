/* A site's rules from metadata to conditions:  ProductType=Cover Side=Front -> finish=glossy weight=250 */
#pragma once

#include "base/pairs.h"
#include "client/plan/parts.h"

/* In a condition, stands for the value of the rule's first key. */
#define RULE_PLACEHOLDER "$value"

typedef struct Rule {
    uint32_t line;
    Pairs tests; /* squashed keys, and folded values or "*" */
    Pairs conditions;
} Rule;

typedef LIST(Rule) Rules;

int rules_parse(Arena *arena, const char *text, Rules *ret, Error *err);
/* Whether the rule applies at this part: each test is met by the nearest part that has its key, at least one by
 * the part itself. ret_first is the property that met the first. */
bool rule_applies(const Rule *rule, const PartTree *tree, const Part *part, Arena *scratch,
                  const PartProperty **ret_first);
