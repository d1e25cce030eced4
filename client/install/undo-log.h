/* The undo log records what each installation has changed, so that it can be undone. It is the file
 * installs.csv, beside the assignments. */
#pragma once

#include "client/common/paper-info.h"
#include "client/common/service-status.h"

/* These are the names, as the service reports them, that installing treats specially. */
#define FACT_NAME_QUEUE "PRINT_queue"
#define FACT_NAME_PAPER "PRINT_paper"
#define FACT_NAME_PROFILE "profile"

typedef enum UndoAction {
    UNDO_FOLDER_CREATED, /* value is the folder's path */
    UNDO_FILE_INSTALLED, /* value is the path of the profile with that id */
    UNDO_FACT_ADDED,     /* the paper, or without one the profile with that id, got name=value */
    UNDO_FACT_REMOVED,   /* the paper or the profile lost name=value */
    UNDO_QUEUE_ENABLED,
    UNDO_OFFER_DECLINED, /* a person has left the profile with that id out of the queue's menu */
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
    const char *paper; /* a paper's ID; id is then the profile for whose sake it was changed */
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

/* Returns whether the entry says that a paper got a profile, or lost one. */
bool undo_entry_is_about_profile(const UndoEntry *entry, UndoAction action);
/* Returns whether the entry is from a release that made papers by assigning a queue to the profile. */
bool undo_entry_assigns_queue(const UndoEntry *entry);

/* Returns whether the paper got this profile from that download, even if it has another by now. A download that
 * was fetched again, or moved, is still the same one. */
bool undo_entries_show_origin(const UndoEntries *entries, const PaperInfo *paper, const char *source,
                              const char *profile_id);

bool undo_entries_contain(const UndoEntries *entries, const UndoEntry *entry);
/* Returns the entries that are not among the excluded ones. */
UndoEntries undo_entries_without(Arena *arena, const UndoEntries *entries, const UndoEntries *excluded);
