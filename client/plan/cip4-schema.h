/* The keys of CIP4's common metadata (2010) and those of ISO 21812-1 that bear on colour. */
#pragma once

#include "base/arena.h"

#define KEY_PRODUCT_TYPE "CIP4/Production/Part/ProductType"
#define KEY_INTENT_PRODUCT_TYPE "CIP4/Intent/ProductType"
#define KEY_SIDE "CIP4/Production/Part/Side"
#define KEY_COPY_COUNT "CIP4/Production/CopyCount"
#define KEY_RECIPIENT_ID "CIP4/Recipient/UniqueId"

typedef enum Cip4Type {
    CIP4_STRING,
    CIP4_NAME,
    CIP4_TEXT,  /* a string or a name */
    CIP4_TEXTS, /* a string, or an array of strings */
    CIP4_BOOLEAN,
    CIP4_NUMBER,
    CIP4_COUNT, /* a positive integer */
    CIP4_STRINGS,
    CIP4_NUMBERS,
    CIP4_CHANNELS, /* an array of ComChannel dictionaries */
} Cip4Type;

typedef struct Cip4Key {
    const char *path; /* the key without "CIP4/"; '@' stands for any level that holds contact information */
    Cip4Type type;
    const char *values; /* the closed list of allowed values, separated by blanks; NULL if any is allowed */
} Cip4Key;

/* Returns NULL if neither standard has the key. */
const Cip4Key *cip4_find_key(const char *key);
/* Returns whether the key lies in a level of which only some properties are known here. */
bool cip4_level_is_open(const char *key);
/* Returns words for messages, such as "a number". */
const char *cip4_type_name(Cip4Type type);

/* Returns the standards' spelling of a level or property that is given in any case, or in a known misspelling.
 * Returns NULL for any other name. */
const char *cip4_spelling(Arena *arena, const char *name);
/* Returns a closed list's spelling of a word that is given in any case, or NULL if the list lacks the word. */
const char *cip4_listed_spelling(Arena *arena, const char *list, const char *word);
