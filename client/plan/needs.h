/* Works out what each part of a job asks of a profile, from its metadata, its parents' and the site's rules. */
#pragma once

#include "client/plan/rules.h"

typedef struct PartNeeds {
    Pairs conditions;
    const char *product_type;
    const char *side;        /* "Front", "Back", "Both" or NULL */
    const char *back_finish; /* the finish of the sheet's back, if the job gives it one of its own */
    bool black;              /* whether the part is printed in black only */
    int64_t copies;          /* the part's copies, multiplied by those of its parents */
} PartNeeds;

/* Returns an array with one entry for each part, in the document's arena. The rules' conditions must use the
 * registry's short names. Fails if a rule would put a recipient's data into a condition. */
int needs_of_parts(PartTree *tree, const PlanRules *rules, const PartNeeds **ret, Error *err);
