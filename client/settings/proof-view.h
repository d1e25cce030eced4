/* Shows a photo as it would print on a paper. */
#pragma once

#include "client/settings/task.h"
#include "client/settings/widgets.h"

typedef struct ProofView {
    GtkStack *stack;
    GtkPicture *picture;
    GtkLabel *legend;
    AdwComboRow *intent;
    GtkSwitch *marked, *paper_white;
    char *profile, *paper_intent;
    Task *loading, *proofing;
    Task *photo; /* the task that has loaded the photo, or NULL */
} ProofView;

GtkWidget *proof_view_init(ProofView *view);
/* The intent is the paper's own, or NULL. */
void proof_view_set_paper(ProofView *view, const char *profile, const char *intent);
void proof_view_set_photo(ProofView *view, const char *path);
