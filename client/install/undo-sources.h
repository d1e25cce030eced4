/* Finds what is to be undone for the downloads that a person names. */
#pragma once

#include "client/install/install-target.h"
#include "client/install/undo-log.h"

/* Gives the log's entries for these downloads, which are given by path or by file name. If the target has a
 * queue, only that queue's entries count. Fails for a download that has none. */
int undo_find_entries(InstallTarget *target, const UndoLog *log, const Strings *sources, UndoEntries *ret,
                      Error *err);
