/* assignments.db: people's work. It is opened for each reading or writing, so that processes can share it. */
#pragma once

#include "daemon/facts/fact.h"
#include "icc/id.h"

typedef struct LedgerEntry {
    const char *id, *header_hash, *file, *description;
    const char *name;
    Strings values;     /* in a change, none removes the name */
    bool blocks_former; /* has no values, and hides those of the profile's former IDs */
} LedgerEntry;

typedef LIST(LedgerEntry) LedgerEntries;

/* A missing file has no entries. Fails with -EBADMSG if it is damaged, -EPROTONOSUPPORT if it is too new. */
int ledger_read(const char *path, Arena *arena, LedgerEntries *ret, Error *err);
/* Makes all changes durably, or none. */
int ledger_write(const char *path, const LedgerEntries *changes, Error *err);

/* Renames a damaged file to a name that is not in use. */
int ledger_set_aside(const char *path, Error *err);
Strings ledger_files_set_aside(Arena *arena, const char *path);
