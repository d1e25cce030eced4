/* A paper as it is stored, in a database or a drop-in table. */
#pragma once

#include "base/hash.h"
#include "daemon/facts/fact.h"
#include "daemon/facts/statement.h"
#include "daemon/store/stored-profile.h"

#define PAPER_ID_SEPARATOR '/'

typedef LIST(StoredProfile) StoredProfiles;

typedef struct PaperRecord {
    const char *queue; /* "" for a paper that no queue has, such as a print lab's */
    const char *keyword;
    const char *name; /* NULL if the paper is removed; the record then hides those of lower layers */
    StoredProfiles profiles;
    Statements settings; /* under the registry's full names, or the driver's keywords */

    /* These say where a record that is in force comes from, as in an Assignment. */
    const char *source;
    Evidence evidence;
    uint32_t layer;
    bool own;
    bool hides_other; /* a lower layer has a record with the same ID */

    bool erased; /* in a change: the database is to forget the record */
} PaperRecord;

typedef LIST(PaperRecord) PaperRecords;
typedef LIST(const PaperRecord *) PaperRecordRefs;

/* Says that a paper is loaded or, in a change, that it no longer is. */
typedef struct PaperLoading {
    const char *id;
    bool loaded;
    const char *profile; /* set for a derived paper, whose ID changes with its name */
} PaperLoading;

/* The latest to be loaded comes last. */
typedef LIST(PaperLoading) PaperLoadings;

/* A paper's ID is its queue and its keyword, since neither ever changes. Case does not count in an ID. */
const char *paper_id(Arena *arena, const char *queue, const char *keyword);
/* Sets the record's queue and keyword. Returns false if the text is no paper's ID. */
bool paper_id_parse(Arena *arena, const char *id, PaperRecord *record);

static inline const char *paper_record_id(Arena *arena, const PaperRecord *record) {
    return paper_id(arena, record->queue, record->keyword);
}

/* Returns whether each paper has its own values under this full name: its queue, its name, its printer or one
 * of its settings. The other names, such as the finish and the weight, describe the profile and all its papers.
 */
bool name_belongs_to_paper(const Registry *registry, Arena *arena, const char *name);

/* Returns whether a record keeps this full name among its settings. */
bool name_is_paper_setting(const Registry *registry, Arena *arena, const char *name);
/* Returns those of the statements that are settings. */
Statements paper_settings_among(const Registry *registry, Arena *arena, const Statements *statements);

/* Returns what the paper states of its profiles: its queue, its name and its settings. */
Statements paper_record_statements(Arena *arena, const PaperRecord *record);

bool paper_record_has_profile(const PaperRecord *record, const char *key);
/* Returns whether the two have the same values, in whichever order the names come. */
bool paper_settings_equal(Arena *arena, const Statements *first, const Statements *second);

PaperRecord paper_record_copy(Arena *arena, const PaperRecord *record);
Hash paper_record_hash(Hash hash, const PaperRecord *record);
