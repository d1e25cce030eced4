/* Turns a part's metadata, from PDF or XML, into properties under the keys of CIP4's common hierarchy. It
 * checks each property's spelling, type and value on the way. */
#pragma once

#include "client/plan/cip4-schema.h"
#include "client/plan/parts.h"

/* A key that has occurred in the file. It is worked out once, however many parts have it. */
typedef struct MetadataKey {
    PartProperty property; /* the property that the key makes, without a value */
    const Cip4Key *schema; /* the standard's definition, or NULL */
    const char *prefix;    /* the second class name of the key's hierarchy, such as "CIP4"; NULL outside any */
    Map children;          /* the positions of the keys below this one, by their names as written */
} MetadataKey;

typedef struct Cip4Reader {
    PartTree *tree;
    bool untyped; /* whether the metadata is XML, where every value arrives as a string */
    LIST(MetadataKey) keys;
} Cip4Reader;

/* Makes the value that stands for a PDF name in the metadata. cip4_add_metadata() turns it into a string. */
const Value *cip4_name(Arena *arena, const char *name);

/* Adds properties to the part at this position. metadata is an object whose keys are spelt as in PDF:
 * {"CIP4_Root": {"CIP4_Production": ...}}. */
void cip4_add_metadata(Cip4Reader *reader, uint32_t part, const Value *metadata);
