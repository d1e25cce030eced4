/* All assignments in force, from the databases and the drop-in tables. */
#pragma once

#include "base/problem.h"
#include "daemon/store/assignments-db.h"

/* Later places win over earlier ones, name by name. */
typedef struct AssignmentPlace {
    const char *path;
    enum {
        PLACE_DROPINS,
        PLACE_OTHER_LEDGER,
        PLACE_OWN_LEDGER,
    } kind;
} AssignmentPlace;

typedef LIST(AssignmentPlace) AssignmentPlaces;

typedef struct Assignment {
    LedgerEntry entry; /* from a drop-in, its id may be a path, a file name or a description */
    const char *source, *evidence;
    size_t layer;
    bool own;
} Assignment;

typedef struct KnownLedger {
    const char *path;
    uint64_t missing_since; /* 0 while it is there */
} KnownLedger;

/* What cannot be read just now is neither empty nor damaged: what was last read from it stays in the list, and
 * the cause is noted. */
typedef struct Availability {
    const char *gap;     /* why the list may be incomplete or out of date; NULL if it is not */
    const char *own_gap; /* the same for the service's own ledger */
    bool own_is_lost;    /* that was set aside as corrupt, and nothing has replaced it */
    bool retry;          /* reading again may close a gap */
    bool passing;        /* and soon: a file is locked or being written */
} Availability;

typedef struct Assignments {
    Arena arena;
    LIST(Assignment) list; /* sorted by id */
    LIST(KnownLedger) ledgers;
    Map first_by_id, header_hashes;
    Hash digest;
    bool blind; /* some ID comes without a header hash, so that any file may be the one */
    Availability availability;
    Problems problems;
} Assignments;

/* A profile that another was made from by tagging. */
typedef struct Forebear {
    IccId id;
    Strings outranked; /* the names that tagging has written since */
} Forebear;

typedef LIST(Forebear) Forebears;

/* What a profile's assignments are kept under. The texts may be NULL. */
typedef struct Assignee {
    IccId id;
    Forebears forebears;
    const char *path, *description;
} Assignee;

void assignments_done(Assignments *assignments);
/* Sorts the list and builds its maps. */
void assignments_arrange(Assignments *all);

/* Whether a file with this header may have assignments, so that its ID is needed at once. */
bool assignments_may_name(const Assignments *assignments, const char *header_hash);
Statements assignments_for(const Assignments *all, Arena *arena, const Assignee *assignee, bool own_only);
/* Changes whenever anything does that is kept under the assignee's IDs and names. 0 if there is nothing. */
Hash assignments_digest(const Assignments *all, Arena *arena, const Assignee *assignee);
/* What the service's own ledger has under exactly this ID. */
LedgerEntries assignments_own(const Assignments *all, Arena *arena, IccId id);
/* That of the profile with this ID, if any assignment has recorded it. */
const char *assignments_colour_sum(const Assignments *all, Arena *arena, IccId id);
/* The values of one name. */
Strings statements_values(Arena *arena, const Statements *statements, const char *name);
