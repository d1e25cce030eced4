/* Puts a profile's facts together: for each name, the highest origin wins. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/profile.h"

/* The assignment that settles a tie; it is no fact. */
#define NAME_PREFER "prefer"

typedef struct FactSources {
    const IccProfile *profile;
    const char *file_name;
    Statements assigned;
    Facts inherited; /* of a link's destination */
} FactSources;

typedef struct GatheredFacts {
    Facts facts;
    bool prefer, generated;
    Hash facts_hash;  /* equal for profiles that no query can tell apart */
    Hash edition_key; /* equal for one thing profiled twice; 0 if that cannot be told */
} GatheredFacts;

GatheredFacts gather_facts(const Registry *registry, Arena *arena, const FactSources *sources,
                           Problems *problems);
