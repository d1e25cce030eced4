/* All assignments in force, from the databases and the drop-in tables. */
#pragma once

#include "base/problem.h"
#include "daemon/store/assignments-db.h"

/* Later sources win over earlier ones, name by name. */
typedef struct AssignmentSource {
    const char *path;
    enum {
        ASSIGNMENTS_FROM_DROPINS,
        ASSIGNMENTS_FROM_OTHER_DB,
        ASSIGNMENTS_FROM_OWN_DB,
    } kind;
} AssignmentSource;

typedef LIST(AssignmentSource) AssignmentSources;

typedef struct Assignment {
    AssignmentEntry entry; /* from a drop-in, its id may be a path, a file name or a description */
    const char *source;    /* the path of the database or the table */
    Evidence evidence;
    uint32_t layer;
    bool own;
} Assignment;

typedef struct KnownDatabase {
    const char *path;
    uint64_t missing_since; /* 0 while it is there */
} KnownDatabase;

/* What cannot be read just now is neither empty nor damaged: what was last read from it stays in the list, and
 * the cause is noted. */
typedef struct Availability {
    Explanation unavailable_reason;     /* why the list may be incomplete or stale; no code if it is not */
    const char *own_unavailable_reason; /* why the service's own database cannot be read, or NULL */
    bool own_is_lost;                   /* that was set aside as corrupt, and nothing has replaced it */
    bool retry;                         /* reading again may make them available */
    bool transient;                     /* and soon: a file is locked or being written */
} Availability;

typedef struct Assignments {
    Arena arena;
    LIST(Assignment) list; /* sorted by id */
    LIST(KnownDatabase) databases;
    Map first_by_id, header_hashes;
    Hash digest;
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

/* What a profile's assignments are kept under. The texts may be NULL. */
typedef struct ProfileKeys {
    IccId id;
    FormerIds former_ids;
    const char *path, *description;
} ProfileKeys;

static inline bool assignments_are_available(const Assignments *assignments) {
    return !assignments->availability.unavailable_reason.code;
}

void assignments_done(Assignments *assignments);
/* Sorts the list and builds its maps. */
void assignments_sort_and_index(Assignments *all);

/* Whether a file with this header may have assignments, so that its ID is needed at once. */
bool assignments_may_apply_to(const Assignments *assignments, const char *header_hash);
Statements assignments_for(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys,
                           bool own_only);
/* Changes whenever anything does that is kept under the profile's IDs and names. 0 if there is nothing. */
Hash assignments_digest(const Assignments *all, Arena *arena, const ProfileKeys *profile_keys);
/* What the service's own database has under exactly this ID. */
AssignmentEntries assignments_own(const Assignments *all, Arena *arena, IccId id);
/* That of the profile with this ID, if any assignment has recorded it. */
const char *assignments_colour_sum(const Assignments *all, Arena *arena, IccId id);
/* The values of one name. */
Strings statements_values(Arena *arena, const Statements *statements, const char *name);
