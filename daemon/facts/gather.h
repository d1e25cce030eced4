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

typedef struct Knowledge {
    Facts facts;
    bool prefer, generated;
    Hash sameness; /* equal for profiles that no query can tell apart */
    Hash subject;  /* equal for one thing profiled twice; 0 if that cannot be told */
} Knowledge;

Knowledge gather_facts(const Registry *registry, Arena *arena, const FactSources *sources, Problems *problems);
