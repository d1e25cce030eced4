/* What the service says of the registry's names and values, as structs. They borrow their strings from the
 * reply. */
#pragma once

#include "base/pairs.h"

/* One of the values that the registry lists for a name. */
typedef struct RegistryValueInfo {
    const char *value;     /* NULL for a pattern that stands for many values */
    Pairs driver_options;  /* the PPD options and choices that set a driver to this value */
    Strings driver_labels; /* words by which other drivers call such a choice */
} RegistryValueInfo;

typedef struct RegistryInfo {
    const char *name;
    const char *short_name;
    Strings aliases;
    LIST(RegistryValueInfo) values;
    const Value *value; /* the whole entry, for showing it */
} RegistryInfo;

typedef LIST(RegistryInfo) RegistryInfos;

/* A fact as a meta tag would hold it. */
typedef struct NormalisedFact {
    const char *name;
    const char *value;
    const char *normal;        /* equal for all spellings of one value */
    const char *separator;     /* what joins several values; NULL if the name takes only one */
    const Value *display_name; /* texts by language, as the registry has them */
    const Value *display_value;
} NormalisedFact;

typedef LIST(NormalisedFact) NormalisedFacts;

RegistryInfos registry_infos_from_value(Arena *arena, const Value *list);
NormalisedFacts normalised_facts_from_value(Arena *arena, const Value *list);
