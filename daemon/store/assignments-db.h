/* Reads and writes assignments.db, which holds people's work and cannot be rebuilt. The file is opened anew for
 * each reading or writing, so that processes can share it. */
#pragma once

#include "daemon/store/paper-record.h"
#include "icc/id.h"

/* The values that one profile has been assigned under one name. */
typedef struct AssignmentEntry {
    StoredProfile profile;
    const char *name;
    Strings values;     /* a change without values removes the name */
    bool blocks_former; /* the entry has no values, and hides those of the profile's former IDs */
} AssignmentEntry;

typedef LIST(AssignmentEntry) AssignmentEntries;

/* All that a database holds, or the changes that are to be made to it. */
typedef struct AssignmentsData {
    AssignmentEntries entries;
    PaperRecords papers;
    PaperLoadings loadings;
} AssignmentsData;

static inline size_t assignments_data_count(const AssignmentsData *data) {
    return data->entries.count + data->papers.count + data->loadings.count;
}

typedef enum AssignmentsDbStatus {
    ASSIGNMENTS_DB_OK,
    ASSIGNMENTS_DB_MISSING, /* there is no file */
    ASSIGNMENTS_DB_BUSY,    /* the file is locked or being written, which should soon pass */
    ASSIGNMENTS_DB_CORRUPT, /* the file is damaged, although it is complete and nobody is writing it */
    ASSIGNMENTS_DB_FAILED,  /* any other failure */
} AssignmentsDbStatus;

/* Reads all or nothing. With any status but ASSIGNMENTS_DB_OK, err has the cause. */
AssignmentsDbStatus assignments_db_read(const char *path, Arena *arena, AssignmentsData *ret, Error *err);

/* Makes all changes durably, or none. */
int assignments_db_write(const char *path, const AssignmentsData *changes, Error *err);

/* Returns what it means for a database that a system call on its file failed with this negative errno. */
AssignmentsDbStatus assignments_db_status_of_errno(int code);
