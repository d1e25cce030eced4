/* The row for one profile of a download, in which its settings can be corrected. */
#pragma once

#include "client/settings/proposal-task.h"
#include "client/settings/widgets.h"

typedef struct RowEditor RowEditor;

struct RowEditor {
    AdwExpanderRow *row;
    GtkCheckButton *offer;
    /* These are NULL until the row is first opened. */
    GtkWidget *name;
    AdwComboRow *medium, *ink, *intent;

    const ProposalTask *state;
    bool updating; /* the widgets are being set by the program, and not by the person */

    /* These must be set before row_editor_init(). */
    size_t position;
    void (*correct)(RowEditor *editor, Pair correction);
};

GtkWidget *row_editor_init(RowEditor *editor);
/* The state must last until another is shown. */
void row_editor_show(RowEditor *editor, const ProposalTask *state);
