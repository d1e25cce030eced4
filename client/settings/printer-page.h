/* The page for one printer, with its switches, its papers and its problems. */
#pragma once

#include "client/settings/row-list.h"
#include "client/settings/snapshot.h"
#include "client/settings/widgets.h"

typedef struct PrinterPage {
    GtkWidget *root, *search, *empty, *confirm_all, *dry_run_button;
    char *queue;
    GtkSwitch *enabled, *strict;
    GtkLabel *obstacle;
    AdwPreferencesGroup *fault_group, *unconfirmed_group, *media_group;
    RowList faults, papers, unconfirmed, media;
    const Snapshot *snapshot;
    bool updating; /* the switches are being set by the program, and not by the person */
} PrinterPage;

GtkWidget *printer_page_init(PrinterPage *page);
/* The snapshot must last until the next is shown. */
void printer_page_show(PrinterPage *page, const Snapshot *snapshot);
/* Puts the focus on that paper's row, or else on a button that changes nothing. */
void printer_page_focus(PrinterPage *page, const char *keyword);
