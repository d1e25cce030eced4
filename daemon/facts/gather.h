/* Puts a profile's assigned, declared and inferred facts together. For each name, the highest origin wins. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/profile.h"

/* An assignment under this name settles a tie. It is not a fact. */
#define NAME_PREFER "prefer"

typedef struct FactSources {
    const IccProfile *profile;
    const char *file_name;
    Statements assigned;
    Facts inherited; /* for a link, the facts of its destination profile */
} FactSources;

typedef struct GatheredFacts {
    Facts facts;
    bool prefer;      /* the profile is assigned to win ties */
    bool generated;   /* a program has made the profile by itself, as from a display's EDID */
    Hash facts_hash;  /* equal for profiles that no query can tell apart */
    Hash edition_key; /* equal for two profiles of the same thing; 0 if that cannot be told */
} GatheredFacts;

GatheredFacts gather_facts(const Registry *registry, Arena *arena, const FactSources *sources,
                           Problems *problems);
