/* Chooses a profile and a device link for each part of a document. */
#pragma once

#include "client/common/service.h"
#include "client/plan/needs.h"

typedef struct PlanRequest {
    const char *path;
    const char *rules;  /* NULL to look for plan.rules */
    const char *config; /* the service's configuration file, beside which the rules may be; or NULL */
    Pairs given;        /* conditions that outrank the document's */
    QueryOptions options;
} PlanRequest;

/* The service's answer to one set of conditions. All parts with those conditions share it. */
typedef struct PartAnswer {
    Pairs conditions;
    Answer answer;
    const char *error; /* set if the document asked for something that is no valid condition */
} PartAnswer;

typedef struct PlannedPart {
    uint32_t part;
    /* These are positions in the plan's answers. They are equal unless the back of the sheet differs. */
    size_t answer;
    size_t back_answer;
    const Match *link; /* may be NULL */
} PlannedPart;

typedef struct Plan {
    PartTree tree;
    const PartNeeds *needs;
    LIST(PartAnswer) answers;
    LIST(PlannedPart) parts;
} Plan;

/* The plan uses the arena. Release it with plan_done() even after a failure. */
int plan_make(const ServiceProxy *service, Arena *arena, const PlanRequest *request, Plan *plan, Error *err);
void plan_done(Plan *plan);
