/* What each installation has changed, so that it can be undone: installs.csv, beside the assignments. */
#pragma once

#include "client/common/service-status.h"

typedef enum UndoAction {
    UNDO_FOLDER_CREATED, /* made the folder in value */
    UNDO_FILE_INSTALLED, /* put the profile at the path in value */
    UNDO_FACT_ADDED,     /* gave its name that value */
    UNDO_FACT_REMOVED,   /* took that value away */
    UNDO_QUEUE_ENABLED,  /* the queue */
    N_UNDO_ACTIONS,
} UndoAction;

typedef struct UndoEntry {
    const char *source, *queue;
    UndoAction action;
    const char *id, *name, *value; /* "" where they do not apply */
} UndoEntry;

typedef LIST(UndoEntry) UndoEntries;

typedef struct UndoLog {
    const char *path;
    UndoEntries list;
    int lock;
} UndoLog;

/* status is the service's. With for_change, other installations wait until the log is closed; without, it is
 * the one that root would change. */
int undo_log_open(Arena *arena, const ServiceStatus *status, bool for_change, UndoLog *log, Error *err);
int undo_log_write(const UndoLog *log, Error *err);
void undo_log_close(UndoLog *log);
bool undo_entries_contain(const UndoEntries *entries, const UndoEntry *entry);
