/* The index with all that it is made from: the settings, the registry and the assignments. */
#pragma once

#include "daemon/catalog/daemon-settings.h"
#include "daemon/catalog/indexer.h"
#include "daemon/scan/folder-walk.h"
#include "daemon/scan/mounts.h"
#include "daemon/store/assignments-writer.h"

typedef enum Phase {
    PHASE_IDLE,
    PHASE_LOOKING,
    PHASE_WALKING,
    PHASE_SWEEPING,
    PHASE_REMOVING,
} Phase;

/* Brings in all changes that were known at its start; see sync-pass.h. */
typedef struct Round {
    Phase phase;
    PathQueue touched, missing;
    bool scan, walked;
    bool awaited;        /* something has changed, as opposed to a scan just in case */
    uint64_t generation; /* of the index at the start; 0 if that was out of step already */
    uint32_t extensions;
    bool pursuing;
    Walk walk;
    Buffer seen; /* the files that the scan has met */
    FileNumber swept;
} Round;

/* Where the last page of a List ended, so that the next need not count its way there. */
typedef struct Bookmark {
    Hash listing;
    size_t offset;
    char *path;
} Bookmark;

/* Answers that take a look at every profile, kept for as long as the index stays as it is. */
typedef struct Memo {
    Arena arena;
    uint64_t revision;
    Value *answers; /* by their questions */
} Memo;

typedef struct Catalog {
    const Arguments *arguments;
    Settings settings;
    Registry *registry;
    Assignments assignments;
    LedgerWriter writer;
    Index index;
    Indexer indexer;
    Watcher watcher;
    Mounts mounts;
    Changes changes;
    Round round;
    Walk last_walk; /* for its problems */
    uint64_t files_seen, rounds_started, rounds_finished;
    uint64_t retry_at, retry_usec; /* for assignments that are unavailable; 0 if none are */
    uint64_t patient_until;        /* callers wait so long for a lock to go or a file to be written */
    uint64_t log_faults_at;
    uint32_t index_failures;
    bool scan_wanted;  /* by a caller, a signal or the clock */
    bool complete;     /* the index has been through a whole scan since it was opened */
    bool synced;       /* it reflects the assignments */
    bool awaiting_ids; /* assignments may name files that are not hashed yet */
    bool in_memory, assignments_logged;
    Error index_trouble, settings_trouble;
    Bookmark bookmark;
    Memo memo;
} Catalog;

int catalog_open(Catalog *catalog, const Arguments *arguments, Error *err);
void catalog_close(Catalog *catalog);

/* Reads the settings, the registry and the assignments again. After a fault the earlier ones stay in force. */
void catalog_reload(Catalog *catalog);
int catalog_reload_assignments(Catalog *catalog, Error *err);
void catalog_watch_settings(Catalog *catalog);
/* Starts writing to the service's own assignments. Answers are from the earlier ones until that is finished. */
void catalog_start_write(Catalog *catalog, const LedgerEntries *changes);
int catalog_finish_write(Catalog *catalog, Error *err);
/* If the index has failed, starts it again (at last in memory) and returns true. */
bool catalog_recover(Catalog *catalog);
void round_done(Round *round);
/* Logs those that earlier does not have. */
void log_new_problems(const char *event, const Problems *problems, const Problems *earlier);
