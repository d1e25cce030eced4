/* One profile of a download, with the means to correct it. */
#pragma once

#include "client/settings/proposal-task.h"
#include "client/settings/widgets.h"

typedef struct RowEditor RowEditor;

struct RowEditor {
    AdwExpanderRow *row;
    GtkCheckButton *offer;
    GtkWidget *name; /* NULL, like the next three, until the row is first opened */
    AdwComboRow *medium, *ink, *intent;
    size_t position;
    const ProposalTask *state;
    bool updating;
    void (*correct)(RowEditor *editor, Pair correction);
};

/* The position and the function must be set. */
GtkWidget *row_editor_init(RowEditor *editor);
/* The state must last until the next is shown. */
void row_editor_show(RowEditor *editor, const ProposalTask *state);
