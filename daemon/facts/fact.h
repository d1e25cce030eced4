/* What is known of a profile: one Fact for each value of each name. */
#pragma once

#include "daemon/registry/entry.h"

typedef enum Origin {
    ORIGIN_NONE,
    ORIGIN_INFERRED,
    ORIGIN_DECLARED,
    ORIGIN_ASSIGNED,
} Origin;

typedef struct Fact {
    Hash key; /* of the name */
    const char *name, *value, *normal;
    Evidence evidence;
    Origin origin;
    NameRole role;
    bool derived;   /* follows from other facts: it is matched, but not shown or exported */
    bool unread;    /* derived, from words of the name that were not understood */
    bool inherited; /* a link has it from its destination profile, and the evidence is about that profile */
} Fact;

typedef LIST(Fact) Facts;

/* A driver setting that goes with the paper. Many papers share one, and drivers spell it in their own ways. */
bool fact_is_advice(const Fact *fact);

const char *origin_name(Origin origin);

/* Adds a value unless the name has it already. An empty value adds a fact that only hides lower origins. */
void facts_add(const Registry *registry, Arena *arena, Facts *facts, Statement statement, Origin origin);
/* Adds those of lower whose names facts does not have. */
void facts_underlay(Arena *arena, Facts *facts, const Facts *lower);
const Fact *facts_find(const Facts *facts, const char *name);
