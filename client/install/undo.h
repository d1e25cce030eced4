/* Takes back what installations have done. */
#pragma once

#include "client/install/install-target.h"
#include "client/install/undo-log.h"

typedef enum UndoFiles {
    UNDO_UNUSED_FILES, /* a profile that a person has put to other use stays, and so does its entry */
    UNDO_ALL_FILES,
} UndoFiles;

/* Undoes some of the log's entries, and takes them out of it. What another installation needs too, or somebody
 * has changed since, stays. If a queue cannot be disabled, nothing is undone. */
int undo_entries(InstallTarget *target, UndoLog *log, const UndoEntries *entries, UndoFiles files, Error *err);
/* Undoes the installations of these downloads. */
int undo_sources(InstallTarget *target, const Strings *sources, Error *err);

/* Brings a queue's Paper menu up to date. If that is not possible now, the target gets a note. */
void refresh_menu_or_note(InstallTarget *target, const char *queue_name);
