/* What the service says of the registry's names and values, as structs. They borrow their strings from the
 * reply. */
#pragma once

#include "base/pairs.h"

/* One of the values that the registry lists for a name. */
typedef struct RegistryValueInfo {
    const char *value;     /* NULL for a pattern that stands for many values */
    Pairs driver_options;  /* the PPD options and choices that set a driver to this value */
    Strings driver_labels; /* words by which other drivers call such a choice */

    /* These are texts for people, and each may be NULL. */
    const char *description; /* its English display text, or else its format or meaning */
    const char *aliases_text;
    const char *near_text; /* the values that count as near to it */
} RegistryValueInfo;

typedef struct RegistryInfo {
    const char *name;
    const char *short_name;
    Strings aliases;
    LIST(RegistryValueInfo) values;
    int64_t rank;    /* the order in which conditions count, from 1; 0 for a name without a rank */
    bool registered; /* with the ICC */
    bool deprecated;

    /* These are texts for people. Each is NULL if the entry does not have it. */
    const char *label;
    const char *meaning;
    const char *owner;
    const char *changed;
    const char *category;
    const char *restriction;
    const char *registered_text;
    const char *unconfirmed;
    const char *translations;
    const char *aliases_text;

    const Value *value; /* the whole entry, for JSON output */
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

/* One of the values that installed profiles state for a name, as Values gives it. */
typedef struct OfferedValueInfo {
    const char *value;
    const char *display;
    int64_t profile_count;
} OfferedValueInfo;

typedef LIST(OfferedValueInfo) OfferedValueInfos;

OfferedValueInfo offered_value_from_value(const Value *object);
RegistryInfos registry_infos_from_value(Arena *arena, const Value *list);
NormalisedFacts normalised_facts_from_value(Arena *arena, const Value *list);
