/* The index with all that it is made from: the settings, the registry and the assignments. */
#pragma once

#include "daemon/catalog/daemon-settings.h"
#include "daemon/catalog/indexer.h"
#include "daemon/scan/folder-walk.h"
#include "daemon/scan/mounts.h"
#include "daemon/store/assignments-writer.h"

typedef enum SyncPhase {
    SYNC_IDLE,
    SYNC_CHECKING_PATHS,
    SYNC_WALKING,
    SYNC_REMOVING_UNSEEN,
    SYNC_REMOVING_MISSING,
} SyncPhase;

/* Brings in all changes that were known at its start; see sync-pass.h. */
typedef struct SyncPass {
    SyncPhase phase;
    PathQueue touched, missing;
    bool scan, walked;
    bool awaited;        /* something has changed, as opposed to a scan just in case */
    uint64_t generation; /* of the index at the start; 0 if that was out of step already */
    uint32_t extensions;
    bool following_move;
    FolderWalk walk;
    Buffer seen; /* the files that the scan has met */
    FileNumber last_checked;
} SyncPass;

/* Where the last page of a List ended, so that the next need not count its way there. */
typedef struct ListPosition {
    Hash listing_key;
    size_t offset;
    char *path;
} ListPosition;

/* Answers that take a look at every profile, kept for as long as the index stays as it is. */
typedef struct ValuesCache {
    Arena arena;
    uint64_t revision;
    Value *answers; /* by their questions */
} ValuesCache;

typedef struct Catalog {
    const DaemonArguments *arguments;
    DaemonSettings settings;
    Registry *registry;
    Assignments assignments;
    AssignmentsWriter writer;
    Index index;
    Indexer indexer;
    Watcher watcher;
    Mounts mounts;
    PendingChanges changes;
    SyncPass pass;
    FolderWalk last_walk; /* for its problems */
    uint64_t files_seen, passes_started, passes_finished;
    uint64_t retry_at, retry_usec; /* for assignments that are unavailable; 0 if none are */
    uint64_t wait_deadline;        /* callers wait so long for a lock to go or a file to be written */
    uint64_t log_faults_at;
    uint32_t index_failures;
    bool scan_requested; /* by a caller, a signal or the clock */
    bool complete;       /* the index has been through a whole scan since it was opened */
    bool synced;         /* it reflects the assignments */
    bool awaiting_ids;   /* assignments may name files that are not hashed yet */
    bool in_memory, assignments_logged;
    Error index_error;    /* why the index is kept in memory */
    Error settings_error; /* why the settings could not be read again; empty if they could */
    ListPosition list_position;
    ValuesCache values_cache;
} Catalog;

int catalog_open(Catalog *catalog, const DaemonArguments *arguments, Error *err);
void catalog_close(Catalog *catalog);

/* Reads the settings, the registry and the assignments again. After a fault the earlier ones stay in force. */
void catalog_reload(Catalog *catalog);
int catalog_reload_assignments(Catalog *catalog, Error *err);
void catalog_watch_settings(Catalog *catalog);
/* Starts writing to the service's own assignments. Answers are from the earlier ones until that is finished. */
void catalog_start_write(Catalog *catalog, const AssignmentEntries *changes);
int catalog_finish_write(Catalog *catalog, Error *err);
/* Returns true from catalog_start_write() until catalog_finish_write(). */
bool catalog_is_writing(const Catalog *catalog);
/* Adds inotify's events to the pending changes. */
void catalog_read_watcher(Catalog *catalog);
/* If the index has failed, starts it again (at last in memory) and returns true. */
bool catalog_recover(Catalog *catalog);
void sync_pass_done(SyncPass *pass);
/* Logs those that earlier does not have. */
void log_new_problems(const char *event, const Problems *problems, const Problems *earlier);
