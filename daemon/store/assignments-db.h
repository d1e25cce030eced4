/* assignments.db: people's work. It is opened for each reading or writing, so that processes can share it. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/id.h"

typedef struct AssignmentEntry {
    const char *id, *header_hash, *colour_sum, *file, *description;
    const char *name;
    Strings values;     /* in a change, none removes the name */
    bool blocks_former; /* has no values, and hides those of the profile's former IDs */
} AssignmentEntry;

typedef LIST(AssignmentEntry) AssignmentEntries;

/* Gives all entries or none. Fails with -ENOENT if there is no file, -EAGAIN while it is locked or being
 * written, and -EBADMSG only if it is whole, at rest and corrupt. */
int assignments_db_read(const char *path, Arena *arena, AssignmentEntries *ret, Error *err);
/* Makes all changes durably, or none. */
int assignments_db_write(const char *path, const AssignmentEntries *changes, Error *err);
