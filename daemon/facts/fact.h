/* What is known of a profile is a list of facts, with one for each value of each name. */
#pragma once

#include "daemon/registry/entry.h"

/* The origins are in order, and a later one wins over an earlier one. */
typedef enum Origin {
    ORIGIN_NONE,
    ORIGIN_INFERRED, /* from the profile's names, tags or colours */
    ORIGIN_DECLARED, /* in its 'meta' tag */
    ORIGIN_ASSIGNED, /* by a person */
} Origin;

typedef struct Fact {
    Hash key; /* the name_key() of the name */
    const char *name;
    const char *value;
    const char *normal; /* the value's normal form, for comparing */
    Evidence evidence;
    Origin origin;
    NameRole role;
    bool derived;   /* it follows from other facts, and is matched, but not shown or exported */
    bool unread;    /* it is derived from words of the profile's name that were not understood */
    bool inherited; /* a link has it from its destination profile, and the evidence is about that profile */
} Fact;

typedef LIST(Fact) Facts;

/* Returns whether the fact is a driver setting that was inferred to go with the paper. That is only advice,
 * because many papers share a setting, and drivers spell it in their own ways. */
bool fact_is_advice(const Fact *fact);

const char *origin_name(Origin origin);

/* Adds a value unless the name has it already. An empty value adds a fact that only hides lower origins. */
void facts_add(const Registry *registry, Arena *arena, Facts *facts, Statement statement, Origin origin);

/* Adds the facts of `lower` for each name that `facts` does not have yet. */
void facts_underlay(Arena *arena, Facts *facts, const Facts *lower);

/* Returns the first fact of exactly this name, or NULL. */
const Fact *facts_find(const Facts *facts, const char *name);
