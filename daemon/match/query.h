/* A caller's conditions, checked against the registry and put in rank order. */
#pragma once

#include "daemon/match/header-filters.h"
#include "daemon/registry/series.h"
#include "daemon/store/lookup.h"

#define CONDITIONS_MAX 256
#define IMPLIED_MAX 2

typedef struct Condition {
    RegistryEntry entry;
    ParsedValue asked;
    bool implied;                /* a quality by the media type, or a printer by its parts; those overrule it */
    PrinterAliases *aliases;     /* of a printer; else NULL */
    const RegistryEntry *finish; /* for a media type or a paper that implies a finish */
    ParsedValue implied_finish;
    ParsedValue label; /* what a driver shows for a media type's code; without a normal form if nothing */
} Condition;

typedef LIST(ProfileIdentity) ProfileIdentities;

typedef enum QueryTarget {
    TARGET_PROFILES,
    TARGET_LINKS,
    TARGET_BOTH,
} QueryTarget;

typedef struct Query {
    LIST(Condition) conditions; /* the printer and the queue come first */
    size_t device_count;
    HeaderFilters filters;
    QueryTarget target;
    struct {
        const char *asked;
        ProfileIdentities profiles;
    } link_ends[N_LINK_ENDS]; /* of a link; any if asked is NULL */
    IccIds among;             /* if there are any, no other profile counts */
    Hash collected_name;      /* if set, each candidate brings its values of this name along */
    bool ids_only;            /* a link's ends count only if they match by ID */
    bool ignore_inferred;     /* judge as if nothing had been inferred */
} Query;

/* conditions is an object of strings. Of a call's options, these count: "ignore-unknown", without which an
 * unknown name or code is an error, "media-label" and "driver-options". */
int query_parse(Index *index, Arena *arena, const Value *conditions, const Value *options, Query *ret,
                Error *err);
/* A name of the registry, or one that an indexed profile carries. */
int query_resolve_name(Index *index, Arena *arena, const char *name, RegistryEntry *ret, Error *err);

/* ManufacturerName, DeviceType or DeviceModel. */
bool condition_is_printer_part(const Condition *condition);
