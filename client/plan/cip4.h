/* Turns a part's metadata, from PDF or XML, into properties under the keys of CIP4's common hierarchy. */
#pragma once

#include "client/plan/cip4-schema.h"
#include "client/plan/parts.h"

typedef struct MetadataKey {
    PartProperty property; /* without a value */
    const Cip4Key *schema;
    const char *prefix; /* the second class name of the hierarchy that it is in; NULL outside any */
    Map children;       /* keys as written -> positions among the known keys */
} MetadataKey;

typedef struct Cip4Reader {
    PartTree *tree;
    bool untyped;           /* XML, where every value arrives as a string */
    LIST(MetadataKey) keys; /* each is worked out once, however many parts have it */
} Cip4Reader;

/* A PDF name among the values given to cip4_add_metadata(). It becomes a string there. */
const Value *cip4_name(Arena *arena, const char *name);
/* metadata is an object with keys as PDF spells them: {"CIP4_Root": {"CIP4_Production": ...}}. */
void cip4_add_metadata(Cip4Reader *reader, uint32_t part, const Value *metadata);
