/* Holds all assignments and papers that are in force, from the databases and the drop-in tables, and finds
 * those that apply to a profile. */
#pragma once

#include "base/problem.h"
#include "daemon/facts/statement.h"
#include "daemon/store/assignments-db.h"
#include "daemon/store/paper-store.h"
#include "daemon/store/record.h"

typedef enum AssignmentSourceKind {
    ASSIGNMENTS_FROM_DROPINS,  /* a folder of CSV tables */
    ASSIGNMENTS_FROM_OTHER_DB, /* the system's database, as a user's service reads it */
    ASSIGNMENTS_FROM_OWN_DB,   /* the database that this service writes */
} AssignmentSourceKind;

typedef struct AssignmentSource {
    const char *path;
    AssignmentSourceKind kind;
} AssignmentSource;

/* Later sources win over earlier ones, name by name. */
typedef LIST(AssignmentSource) AssignmentSources;

typedef struct Assignment {
    AssignmentEntry entry;
    const char *source; /* the path of the database or the table */
    Evidence evidence;
    uint32_t layer; /* the rank of that file; a higher layer wins */
    bool own;       /* it is from the service's own database */
} Assignment;

/* A database that is there, or that was until a moment ago. */
typedef struct KnownDatabase {
    const char *path;
    uint64_t missing_since; /* 0 while it is there */
} KnownDatabase;

/* A source that cannot be read just now is neither empty nor damaged. What was last read from it stays in
 * force, and the cause is recorded here. */
typedef struct Availability {
    Explanation unavailable_reason;     /* why the list may be incomplete or stale; no code if it is not */
    const char *own_unavailable_reason; /* why the service's own database cannot be read, or NULL */
    bool own_is_lost;                   /* the own database was set aside as corrupt, and not replaced */
    bool retry;                         /* reading again may make the assignments available */
    bool transient;                     /* the cause should soon pass: a file is locked or being written */
} Availability;

typedef struct Assignments {
    Arena arena;
    LIST(Assignment) list; /* sorted by id */
    PaperStore papers;
    LIST(KnownDatabase) databases;
    Map first_by_id;          /* for each id, the position of its first assignment in the list */
    Map header_hashes;        /* the header hashes of the profiles that have assignments */
    Hash digest;              /* a hash of the whole list, and of the papers */
    bool lacks_header_hashes; /* some ID comes without a header hash, so that any file may be the one */
    Availability availability;
    Problems problems;
} Assignments;

/* A profile that another was made from by tagging. */
typedef struct FormerId {
    IccId id;
    Strings overridden_names; /* the names that tagging has written since */
} FormerId;

typedef LIST(FormerId) FormerIds;

/* The keys under which a profile's assignments may be kept. The texts may be NULL. */
typedef struct ProfileKeys {
    IccId id;
    FormerIds former_ids;
    const char *path, *description;
} ProfileKeys;

typedef enum AssignmentScope {
    SCOPE_ALL,
    SCOPE_OWN,    /* only the service's own database */
    SCOPE_OTHERS, /* all but that */
} AssignmentScope;

static inline bool assignments_are_available(const Assignments *assignments) {
    return !assignments->availability.unavailable_reason.code;
}

static inline bool assignments_are_empty(const Assignments *assignments) {
    return assignments->list.count == 0 && assignments->papers.records.count == 0;
}

void assignments_done(Assignments *assignments);

/* Sorts the list, and builds its maps and its digest. */
void assignments_sort_and_index(Assignments *all);

/* Returns whether a file with this header may have assignments, so that its ID is needed at once. */
bool assignments_may_apply_to(const Assignments *assignments, const char *header_hash);

/* Returns the values that are assigned to the profile. For each name they come from one assignment. */
Statements assignments_for(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys,
                           AssignmentScope scope);

/* Returns the paper records that name the profile, without those that are removed. */
PaperRecordRefs assignments_papers_for(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys);

/* Returns the keys of an installed profile, without the names that tagging has overridden. */
ProfileKeys profile_keys_of_record(Arena *arena, const IndexRecord *record);

/* Returns every key under which something may be kept for the profile. Some of them may be NULL. */
Strings profile_keys_list(Arena *arena, const ProfileKeys *profile_keys);

/* Returns a hash of everything that is kept under the profile's keys, or 0 if there is nothing. */
Hash assignments_digest(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys);

/* Returns the entries that the service's own database has under exactly this ID. */
AssignmentEntries assignments_own(const Assignments *all, Arena *arena, IccId id);

/* Returns the colour sum of the profile with this ID, or NULL if no assignment has recorded it. */
const char *assignments_colour_sum(const Assignments *all, Arena *arena, IccId id);
