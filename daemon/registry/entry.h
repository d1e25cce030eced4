/* The values of one registry entry: reading, checking and comparing them. */
#pragma once

#include "daemon/registry/outcome.h"
#include "daemon/registry/registry.h"

typedef struct ParsedValue {
    const char *value;     /* for showing and storing: the code, the plain number, or the trimmed text */
    const char *normal;    /* for comparing */
    const Value *listed;   /* the entry's item for it, if it has one */
    bool understood;       /* false for an unlisted code, or a number that is none */
    const char *lookalike; /* for a custom code: the listed one that it differs from only in case */
} ParsedValue;

ParsedValue entry_parse_value(const Registry *registry, Arena *arena, const RegistryEntry *entry,
                              const char *text);
/* AFP pads its fields with '@', and means by a field of nothing else that the value is not known. */
const char *entry_unpadded(Arena *arena, const RegistryEntry *entry, const char *text);
/* Both are normal forms. */
Similarity entry_compare(const RegistryEntry *entry, const ParsedValue *asked, const char *stated);
/* Whether the registry permits exactly this text as a stored value. */
bool entry_permits(const RegistryEntry *entry, const char *text);
/* "gl (glossy), mt (matte), ..." */
const char *entry_describe_values(Arena *arena, const RegistryEntry *entry);
/* Fails with the nearest value and the allowed ones. */
int entry_refuse(Arena *arena, const RegistryEntry *entry, const char *text, Error *err);

/* What a media type implies for the entry called name: a finish or a quality. NULL if nothing. */
const char *media_type_implies(const Registry *registry, Arena *arena, const char *media_type,
                               const char *name);
