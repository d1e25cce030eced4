/* Reads, checks and compares the values of one registry entry. */
#pragma once

#include "daemon/registry/outcome.h"
#include "daemon/registry/registry.h"

typedef struct ParsedValue {
    const char *value;     /* for showing and storing: the code, the plain number, or the trimmed text */
    const char *normal;    /* the normal form, for comparing */
    const Value *listed;   /* the item of the entry's "values" that it is, or NULL */
    bool understood;       /* false for an unlisted code, or for a text where a number is due */
    const char *lookalike; /* for a custom code: the listed code that it differs from only in case */
} ParsedValue;

ParsedValue entry_parse_value(const Registry *registry, Arena *arena, const RegistryEntry *entry,
                              const char *text);

/* Returns the text without the trailing '@' with which AFP pads its fields. A field of nothing else means that
 * the value is not known. The values of other owners' entries are returned as they are. */
const char *entry_unpadded(Arena *arena, const RegistryEntry *entry, const char *text);

/* Compares an asked value with the normal form of a stated one. */
Similarity entry_compare(const RegistryEntry *entry, const ParsedValue *asked, const char *stated);

/* Returns whether the registry permits exactly this text as a stored value. */
bool entry_permits(const RegistryEntry *entry, const char *text);

/* Lists the permitted values for a message: "gl (glossy), mt (matte), ...". */
const char *entry_describe_values(Arena *arena, const RegistryEntry *entry);

/* Fails with -EINVAL, and a message that names the value nearest to the text and all the permitted ones. */
int entry_refuse(Arena *arena, const RegistryEntry *entry, const char *text, Error *err);

/* Returns the value that a media type implies for `name`, which is NAME_FINISH or NAME_QUALITY, or NULL. */
const char *media_type_implies(const Registry *registry, Arena *arena, const char *media_type,
                               const char *name);
