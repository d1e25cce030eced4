/* "What would print?": the recipe that the filter would follow for a file and a paper. */
#pragma once

#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

typedef struct TrialPage {
    GtkWidget *root;
    AdwActionRow *file;
    AdwComboRow *paper, *medium, *intent;
    RowList steps;
    char *path, *queue;
    Task *pending;
} TrialPage;

GtkWidget *trial_page_init(TrialPage *page);
void trial_page_show(TrialPage *page, const Snapshot *snapshot);
void trial_page_set_file(TrialPage *page, const char *path);
