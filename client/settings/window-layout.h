/* Makes the main window's widgets. window.h decides what they show. */
#pragma once

#include "client/settings/dry-run-page.h"
#include "client/settings/paper-page.h"
#include "client/settings/printer-page.h"

typedef struct WindowLayout {
    GtkWidget *root;
    AdwLeaflet *leaflet; /* it has the sidebar beside the content, or in a narrow window only one of them */
    GtkWidget *sidebar, *content;
    RowList printers;

    /* These are in the content's header bar. */
    AdwWindowTitle *title;
    GtkWidget *back_button, *add_button, *change_spinner;

    /* The stack's pages are called "busy", "outage", "printer", "paper" and "dry-run". */
    AdwToastOverlay *toasts;
    GtkStack *pages;
    AdwStatusPage *outage;
    PrinterPage printer;
    PaperPage paper;
    DryRunPage dry_run;
} WindowLayout;

void window_layout_init(WindowLayout *layout, GtkApplication *application);
