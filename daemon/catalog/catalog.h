/* Keeps the index in step with the folders, the registry and the assignments, in small pieces of work. */
#pragma once

#include "daemon/catalog/indexer.h"
#include "daemon/catalog/settings.h"
#include "daemon/scan/walk.h"

typedef enum ScanPhase {
    SCAN_IDLE,
    SCAN_WALKING,
    SCAN_SWEEPING,
} ScanPhase;

/* Where the last page of a List ended, so that the next need not count its way there. */
typedef struct Bookmark {
    Hash listing;
    size_t offset;
    char *path;
} Bookmark;

typedef struct Catalog {
    const Arguments *arguments;
    Settings settings;
    Registry *registry;
    Assignments assignments;
    Index index;
    Indexer indexer;
    Watcher watcher;
    Walk walk;
    Changes changes;
    PathQueue missing;
    ScanPhase phase;
    Buffer seen; /* the files that this scan has met */
    FileNumber swept;
    uint64_t files_seen, scans_started, scans_finished;
    uint32_t sweeps_put_off, index_failures;
    bool complete;     /* the index has been through a whole scan since it was opened */
    bool awaiting_ids; /* assignments may name files that are not hashed yet */
    bool in_memory;
    Error index_trouble, settings_trouble;
    Bookmark bookmark;
} Catalog;

int catalog_open(Catalog *catalog, const Arguments *arguments, Error *err);
void catalog_close(Catalog *catalog);

/* Works for a moment, or for the time that it is owed. Returns whether more is waiting. */
bool catalog_work(Catalog *catalog, uint64_t owed_usec);
/* Whether a scan is running, or changed files wait to be read. */
bool catalog_is_scanning(const Catalog *catalog);
/* Whether a selection would be answered from a whole index. */
bool catalog_is_ready(Catalog *catalog);
/* Whether, moreover, every ID is known and every link resolved. */
bool catalog_is_settled(Catalog *catalog);
/* If the index has failed, starts it again (at last in memory) and returns true. */
bool catalog_recover(Catalog *catalog);
int catalog_reload_assignments(Catalog *catalog, Error *err);
