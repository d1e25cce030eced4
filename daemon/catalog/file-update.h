/* Works out a file's new record: reads the profile, and gathers its facts. The indexer stores the result. */
#pragma once

#include "daemon/store/assignments.h"
#include "daemon/store/lookup.h"

typedef struct FileUpdate {
    Index *index;
    const Assignments *assignments;
    bool resolve_steps; /* a link's steps are resolved now, and not left to a background task */
    Arena arena;
    IndexRecord record; /* starts with its number, path and stamp, and with its ID if that is known */
    RecordDetails details;
} FileUpdate;

void file_update_done(FileUpdate *update);

/* Fills in the record and its details from the open file. What would take long becomes the pending task. */
int file_update_read(FileUpdate *update, int fd, uint64_t size, Error *err);

/* Makes the record that of a file which is no profile, because reading it has failed with this error. */
void file_update_set_failure(FileUpdate *update, int code, const Error *err);

/* Returns the assignments_hash that the record has when its facts reflect these assignments. */
Hash current_assignments_hash(const Assignments *assignments, Arena *arena, const IndexRecord *record);
