/* The undo log records what each installation has changed, so that it can be undone. It is the file
 * installs.csv, beside the assignments. */
#pragma once

#include "client/common/service-status.h"

typedef enum UndoAction {
    UNDO_FOLDER_CREATED, /* value is the folder's path */
    UNDO_FILE_INSTALLED, /* value is the path of the profile with that id */
    UNDO_FACT_ADDED,     /* the profile with that id was assigned name=value */
    UNDO_FACT_REMOVED,   /* the profile with that id lost the assignment name=value */
    UNDO_QUEUE_ENABLED,
    N_UNDO_ACTIONS,
} UndoAction;

/* One change. The texts that do not apply to it are "". */
typedef struct UndoEntry {
    /* The download and the queue together identify the installation. */
    const char *source;
    const char *queue;

    UndoAction action;
    const char *id;
    const char *name;
    const char *value;
} UndoEntry;

typedef LIST(UndoEntry) UndoEntries;

typedef struct UndoLog {
    const char *path;
    UndoEntries entries;
    int lock_fd;
} UndoLog;

/* Reads the log beside the service's assignments, without a lock. This is the log that root would change. */
int undo_log_read(Arena *arena, const ServiceStatus *status, UndoLog *log, Error *err);
/* Locks and reads the log that this user can change. Other installations wait until it is closed. */
int undo_log_open_for_change(Arena *arena, const ServiceStatus *status, UndoLog *log, Error *err);
/* Replaces the file, or removes it if there are no entries. */
int undo_log_write(const UndoLog *log, Error *err);
void undo_log_close(UndoLog *log);

bool undo_entries_contain(const UndoEntries *entries, const UndoEntry *entry);
/* Returns the entries that are not among the excluded ones. */
UndoEntries undo_entries_without(Arena *arena, const UndoEntries *entries, const UndoEntries *excluded);
