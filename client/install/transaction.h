/* A transaction says which profiles to install, and which papers they are to be. transaction-plan.h works out
 * the changes that this takes, and transaction-commit.h makes them. */
#pragma once

#include <sys/types.h>

#include "client/common/import-result.h"
#include "client/install/backup.h"
#include "client/install/install-target.h"
#include "client/install/undo-log.h"

typedef struct InstallItem {
    const char *source; /* the download that the profile came from */
    const char *id;
    const char *staged_path; /* the file to copy, which has the name to install it under */
    Pairs proposed;          /* the name and the settings, in case it is a new paper */
    Pairs corrections;       /* what a person has said, which changes a paper that is there already too */
    bool declined;           /* a person has left it out of the menu, which is to be remembered */
    bool withdrawn;          /* it is one of the queue's papers, and is to be taken out of the menu */

    const char *path; /* where the profile is or will be installed, which planning fills in */
} InstallItem;

typedef struct Transaction {
    const char *folder; /* NULL for the default, which planning then fills in */
    bool force_raster;
    StagedBackup backup; /* restored after the profiles */
    uid_t caller;        /* if not 0, root reads the staged files with this user's rights */
    LIST(InstallItem) items;
} Transaction;

static inline bool install_item_is_paper(const InstallItem *item) {
    return item->proposed.count > 0 || item->corrections.count > 0;
}

/* Returns the undo log's entry for a change that is made for the item. */
UndoEntry install_item_undo_entry(const InstallTarget *target, const InstallItem *item, UndoAction action,
                                  const char *name, const char *value);
/* Adds the entries for one of the changes that the service has reported. */
void install_item_log_change(const InstallTarget *target, const InstallItem *item, const ImportChanges *all,
                             const ImportChange *change, UndoEntries *entries);
