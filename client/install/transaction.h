/* A transaction says which profiles to install, and which facts to assign to them. transaction-plan.h works out
 * the changes that this takes, and transaction-commit.h makes them. */
#pragma once

#include <sys/types.h>

#include "client/install/install-target.h"
#include "client/install/undo-log.h"

typedef struct InstallItem {
    const char *source; /* the download that the profile came from */
    const char *id;
    const char *staged_path; /* the file to copy, which has the name to install it under */
    Pairs facts;             /* empty if the profile is not to be one of the queue's papers */
    bool withdrawn;          /* it is one of the queue's papers, and is to be taken out of the menu */

    /* Planning fills these in. */
    const char *path;     /* where the profile is or will be installed */
    Strings other_queues; /* the queues that a withdrawn profile is still for */
} InstallItem;

typedef struct Transaction {
    const char *folder; /* NULL for the default, which planning then fills in */
    bool force_raster;
    uid_t caller; /* if not 0, root reads the staged files with this user's rights */
    LIST(InstallItem) items;
} Transaction;

/* Returns the undo log's entry for a change that is made for the item. */
UndoEntry install_item_undo_entry(const InstallTarget *target, const InstallItem *item, UndoAction action,
                                  const char *name, const char *value);
