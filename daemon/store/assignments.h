/* All assignments in force, from the databases and the drop-in tables. */
#pragma once

#include "daemon/store/ledger.h"
#include "daemon/store/record.h"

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
    const char *evidence;
    size_t layer;
    bool own;
} Assignment;

typedef struct Assignments {
    Arena arena;
    LIST(Assignment) list; /* sorted by id */
    Map first_by_id, header_hashes;
    bool blind; /* some ID comes without a header hash, so that any file may be the one */
    Problems problems;
} Assignments;

/* What cannot be read becomes a problem. A damaged own ledger is set aside. */
int assignments_load(const Registry *registry, const AssignmentPlaces *places, Assignments *ret, Error *err);
void assignments_done(Assignments *assignments);

/* Whether a file with this header may have assignments, so that its ID is needed at once. */
bool assignments_may_name(const Assignments *assignments, const char *header_hash);
/* Those under its ID, its former IDs and its names. path may be NULL. */
Statements assignments_for(const Assignments *assignments, Arena *arena, const Identity *identity,
                           const char *path, bool own_only);
/* 0 for none. */
Hash statements_digest(const Statements *statements);
/* The values of one name. */
Strings statements_values(Arena *arena, const Statements *statements, const char *name);
