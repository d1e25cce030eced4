/* Holds the paper records that are in force, and finds them by ID and by profile. */
#pragma once

#include "base/map.h"
#include "daemon/store/paper-record.h"

/* Ties a paper to one of its profiles. */
typedef struct PaperUse {
    const StoredProfile *profile;
    const PaperRecord *paper;
} PaperUse;

typedef struct PaperUses {
    const PaperUse *items;
    size_t count;
} PaperUses;

typedef struct PaperStore {
    PaperRecords records; /* once indexed, sorted by ID and with one record for each */
    PaperLoadings loaded;

    Map by_id;
    LIST(PaperUse) uses; /* sorted by profile */
    Map first_use;
    Hash digest; /* a hash of the records and of what is loaded; 0 if there is neither */
} PaperStore;

/* Keeps the record of the highest layer for each ID, and builds the maps and the digest. */
void paper_store_index(PaperStore *store, Arena *arena);

/* Both of these also find the records that say that a paper is removed. */

/* Returns NULL if there is no such record. */
const PaperRecord *paper_store_find(const PaperStore *store, Arena *arena, const char *id);
/* Returns the papers that name a profile by this very key. The key may be NULL, which finds nothing. */
PaperUses paper_store_uses(const PaperStore *store, const char *key);
