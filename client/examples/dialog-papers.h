/* The example dialog's page of papers. It lists a queue's papers, and renames or loads one. */
#pragma once

#include <gtk/gtk.h>
#include <iccmatch.h>

typedef struct PapersPage {
    IccmatchClient *client;
    IccmatchCallId list_call;
    IccmatchReply *list; /* the papers of all queues; NULL until the first reply */

    gboolean filling; /* whether a drop-down is being changed by the program, and not by the user */
    GtkComboBoxText *queues;
    GtkComboBoxText *papers;
    GtkEntry *name;
    GtkWidget *buttons;
    GtkLabel *error;
} PapersPage;

/* Sets the page up, and returns its widget. It is empty until it is refreshed. */
GtkWidget *papers_page_init(PapersPage *page, IccmatchClient *client);
void papers_page_refresh(PapersPage *page);
void papers_page_done(PapersPage *page);
