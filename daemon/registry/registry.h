/* What names exist, what values they take and how they compare. All of it comes from data files. */
#pragma once

#include "base/problem.h"
#include "base/text.h"
#include "daemon/registry/evidence.h"
#include "daemon/registry/pattern.h"
#include "daemon/registry/vocabulary.h"
#include "icc/space.h"

#define NAME_PRINTER "PRINT_device"
#define NAME_QUEUE "PRINT_queue"
#define NAME_PAPER "PRINT_paper"
#define NAME_MEDIA_TYPE "PRINT_media_type"
#define NAME_INK "PRINT_ink"
#define NAME_FINISH "MediaFinish"
#define NAME_WEIGHT "MediaWeight"
#define NAME_QUALITY "PRINT_quality"
#define NAME_DRIVER_QUALITY "PRINT_driver_quality"
#define NAME_RESOLUTION "Resolution"
#define NAME_SPACE "STANDARD_space"

#define RANK_LAST 1000

typedef enum Comparison {
    COMPARE_TEXT,
    COMPARE_NAME, /* text, by its letters and digits alone */
    COMPARE_CODE,
    COMPARE_NUMBER,
    COMPARE_PRINTER,
    COMPARE_PAPER,
} Comparison;

/* What a name tells of a job. Names without a role describe the profile itself. */
typedef enum NameRole {
    ROLE_NONE,
    ROLE_DEVICE,
    ROLE_MEDIA,
    ROLE_SETTING,
} NameRole;

typedef struct RegistryEntry {
    const char *name, *short_name;
    Hash key; /* of the folded name */
    Comparison comparison;
    NameRole role;
    uint32_t rank;
    double tolerance;
    bool deprecated;
    const Value *data, *values, *match; /* as in the data file; NULL for a name that is not in the registry */
    Map spellings;                      /* squashed codes, aliases and display texts -> position in values */
    const Pattern *patterns;            /* those of its values are among these */
} RegistryEntry;

/* A name and a value as a person or a file gave them. */
typedef struct Statement {
    const char *name, *value;
    Evidence evidence;
} Statement;

typedef LIST(Statement) Statements;

typedef struct NamedSpace {
    const char *code;
    IccSpace space;
} NamedSpace;

typedef struct Registry {
    Arena arena;
    LIST(RegistryEntry) entries;
    Map names;               /* as they are, and folded */
    Map aliases;             /* squashed short names, aliases and names */
    LIST(NamedSpace) spaces; /* the values of NAME_SPACE that have "colors" */
    const Value *filters;
    Pattern *patterns;
    Vocabulary vocabulary;
    Hash digest;       /* changes whenever the data does */
    Hash stamp;        /* of the files, sound or not */
    Problems problems; /* drop-ins that were left out */
} Registry;

/* Reads the *.json files of base, which must be sound, and then those of each drop-in folder. */
int registry_load(const char *base, const Strings *dropin_folders, Registry **ret, Error *err);
/* Whether loading again would read the same files, unchanged. */
bool registry_is_current(const Registry *registry, const char *base, const Strings *dropin_folders);
void registry_free(Registry *registry);

static inline void registry_freep(Registry **registry) {
    registry_free(*registry);
}

/* By the name as a profile spells it, or NULL. */
const RegistryEntry *registry_find(const Registry *registry, Arena *arena, const char *name);
/* By anything that a person may type, or NULL. */
const RegistryEntry *registry_resolve(const Registry *registry, Arena *arena, const char *name);
/* The entry, or a made-up one that compares as text. */
RegistryEntry registry_entry_for(const Registry *registry, Arena *arena, const char *name);
/* Looks for the name, alias or filter that a misspelt name may have meant. */
Suggestion registry_find_nearest_name(const Registry *registry, const char *name);
/* Returns " (did you mean ...?)" for a misspelt name, or "". */
const char *registry_suggest(const Registry *registry, Arena *arena, const char *name);
/* For the end of an error about an unknown name: a faulty drop-in may be the cause. Usually "". */
static inline const char *registry_caveat(const Registry *registry) {
    return registry->problems.count > 0 ? "; a registry drop-in is faulty, see 'iccmatch status'" : "";
}

Hash name_key(Arena *arena, const char *name);
