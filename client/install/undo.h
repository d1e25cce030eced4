/* Takes back what installations have done. */
#pragma once

#include "client/install/install-target.h"
#include "client/install/undo-log.h"

/* The entries for these sources, given by path or by file name, and for the target's queue if it has one. Fails
 * for a source that has none. */
int undo_entries_of_sources(InstallTarget *target, const UndoEntries *all, const Strings *sources,
                            UndoEntries *ret, Error *err);
/* They must be in the log, and are taken out. What has been changed since stays. If a queue cannot be
 * switched back, nothing is undone. */
int undo_entries(InstallTarget *target, UndoLog *log, const UndoEntries *undone, Error *err);
int undo_sources(InstallTarget *target, const Strings *sources, Error *err);
/* Brings a queue's menu up to date. If that is not possible now, the target gets a note. */
void refresh_menu(InstallTarget *target, const char *name);
