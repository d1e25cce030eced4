/* The page "What Would Print?", which shows what the filter would do with a file and a paper. */
#pragma once

#include "client/settings/row-list.h"
#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

typedef struct DryRunPage {
    GtkWidget *root;
    AdwActionRow *file;
    AdwComboRow *paper, *medium, *intent;
    RowList steps;
    char *path, *queue;
    Task *pending;
} DryRunPage;

GtkWidget *dry_run_page_init(DryRunPage *page);
void dry_run_page_show(DryRunPage *page, const Snapshot *snapshot);
void dry_run_page_set_file(DryRunPage *page, const char *path);
