/* The catalog holds the index and all that it is made from: the settings, the registry and the assignments.
 * This file loads and reloads them; sync-pass.h keeps the index in step with the profiles' files. */
#pragma once

#include "daemon/catalog/daemon-settings.h"
#include "daemon/catalog/indexer.h"
#include "daemon/papers/paper-list.h"
#include "daemon/scan/folder-walk.h"
#include "daemon/scan/mounts.h"
#include "daemon/store/assignments-writer.h"

/* Passes are numbered from 1, in the order in which they start. */
typedef uint64_t SequenceNumber;

typedef enum SyncPhase {
    SYNC_IDLE,
    SYNC_CHECKING_PATHS,   /* reading the files that events have named */
    SYNC_WALKING,          /* going through all folders */
    SYNC_REMOVING_UNSEEN,  /* removing the records of the files that the walk has not met */
    SYNC_REMOVING_MISSING, /* removing the records of the named files that were not there */
} SyncPhase;

/* A pass brings in all changes that were known at its start, as sync-pass.h describes. */
typedef struct SyncPass {
    SyncPhase phase;
    PathQueue touched;   /* the files that are still to be checked */
    PathQueue missing;   /* the checked files that were not there */
    bool includes_scan;  /* the pass goes through all folders */
    bool walk_finished;  /* it has done so, and need not do so again */
    bool awaited;        /* something has changed, so calls wait for this pass; false for a routine scan */
    bool following_move; /* a file has been moved, and its new place may not be known yet */
    uint32_t extensions; /* how often the pass has taken on later changes */
    uint64_t start_generation; /* the index's generation at the start; 0 if it was out of step already */
    FolderWalk walk;
    Buffer seen;             /* a bitmap of the files that the pass has found */
    FileNumber last_checked; /* how far SYNC_REMOVING_UNSEEN has got */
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

/* The papers that were last asked for. They borrow from the assignments, and go when those are read again. */
typedef struct PapersCache {
    Arena arena;
    uint64_t revision;
    const char *queue;
    Papers papers;
    const Value *reply; /* NULL until ListPapers has made it */
    bool is_filled;
} PapersCache;

typedef struct Catalog {
    const DaemonArguments *arguments; /* NULL while the catalog is closed */
    DaemonSettings settings;
    Error settings_error; /* why the settings could not be read again; empty if they could */
    Registry *registry;

    Assignments assignments;
    AssignmentsWriter writer;
    uint64_t retry_at; /* when unavailable assignments are read again; 0 for never */
    uint64_t retry_interval_usec;
    uint64_t wait_deadline;   /* until then, calls wait for assignments that are locked or being written */
    bool assignments_applied; /* the facts in the index reflect the assignments */
    bool assignments_logged;  /* the assignments' problems have been logged */
    bool awaiting_ids;        /* assignments may name files that are not hashed yet */

    Index index;
    Indexer indexer;
    bool complete;      /* the index has been through a whole scan since it was opened */
    bool index_rebuilt; /* the index's file has been found damaged once, and was started anew */
    bool in_memory;     /* the index has no file */
    Error index_error;  /* why the index is kept in memory */

    Watcher watcher;
    Mounts mounts;
    PendingChanges changes;
    bool scan_requested; /* a caller, a signal or the clock has asked for a scan */
    SyncPass pass;
    SequenceNumber passes_started, passes_finished;
    FolderWalk last_walk;   /* the last finished walk, which is kept for its problems */
    uint64_t files_seen;    /* the number of files that the current or last walk has met */
    uint64_t log_faults_at; /* when the indexer's faulty files are logged; 0 for never */

    ListPosition list_position;
    ValuesCache values_cache;
    PapersCache papers_cache;
} Catalog;

/* The catalog must be closed even if this fails. */
int catalog_open(Catalog *catalog, const DaemonArguments *arguments, Error *err);
void catalog_close(Catalog *catalog);

/* Reads the settings, the registry and the assignments again. After a fault the earlier ones stay in force. */
void catalog_reload(Catalog *catalog);

/* Reads the assignments again, and applies them to the index. Fails only for lack of memory. */
int catalog_reload_assignments(Catalog *catalog, Error *err);

/* Starts writing to the service's own assignments. Answers are from the earlier ones until that is finished. */
void catalog_start_write(Catalog *catalog, const AssignmentsData *changes);

/* Waits for the write to end, reads the assignments again, and returns the write's result. */
int catalog_finish_write(Catalog *catalog, Error *err);

/* Returns true from catalog_start_write() until catalog_finish_write(). */
bool catalog_is_writing(const Catalog *catalog);

/* Returns the cache with what papers_list() gives for the queue, or NULL for lack of memory. */
PapersCache *catalog_papers(Catalog *catalog, const char *queue);

/* Adds inotify's events to the pending changes. */
void catalog_read_watcher(Catalog *catalog);

/* If the index has failed, opens it anew and returns true. A damaged file is replaced once; after that, and
 * after any other failure, the index is kept in memory. */
bool catalog_recover(Catalog *catalog);

void sync_pass_done(SyncPass *pass);

/* Logs the warnings and errors that are not among the earlier problems. */
void log_new_problems(const char *event, const Problems *problems, const Problems *earlier);
