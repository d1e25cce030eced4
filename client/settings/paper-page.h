/* The page for one paper, with its colours, a soft proof, and its settings. */
#pragma once

#include "client/settings/gamut-view.h"
#include "client/settings/proof-view.h"
#include "client/settings/snapshot.h"

typedef struct PaperPage {
    GtkWidget *root, *name;
    GtkBox *views;
    GtkLabel *trouble, *file;
    AdwComboRow *medium, *ink, *intent;
    GamutView gamut;
    ProofView proof;
    const Snapshot *snapshot;
    const PaperInfo *paper; /* NULL while the page is not shown */
    char *shown_name;       /* the name that was last put into the entry */
} PaperPage;

GtkWidget *paper_page_init(PaperPage *page);
/* The snapshot and the report must last until others are shown, or until the page is left. */
void paper_page_show(PaperPage *page, const Snapshot *snapshot, const PaperReport *report);
void paper_page_leave(PaperPage *page);
