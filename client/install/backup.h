/* A backup is a ZIP file with the profiles and two tables. `export --with-profiles` writes it, and `install`
 * restores it. */
#pragma once

/* This is the table that Export gives. */
#define BACKUP_ASSIGNMENTS_NAME "iccmatch-assignments.csv"
/* This is the table of queue-switches.h. */
#define BACKUP_QUEUES_NAME "iccmatch-queues.csv"

typedef struct StagedBackup {
    const char *source; /* NULL if no download is a backup */
    const char *assignments_path;
    const char *queues_path; /* may be NULL */
} StagedBackup;
