/* A paper's gamut, drawn against another, and its figures. */
#pragma once

#include "client/lookup/papers.h"
#include "client/settings/row-list.h"
#include "client/settings/task.h"
#include "client/settings/widgets.h"

typedef struct GamutView {
    GtkWidget *area;
    GtkRange *lightness;
    AdwComboRow *rival;
    GtkLabel *legend;
    RowList figures;
    char *path, *rival_code;
    Task *pending, *shown;
} GamutView;

GtkWidget *gamut_view_init(GamutView *view);
/* The others are offered to compare it with. */
void gamut_view_show(GamutView *view, const Paper *paper, const Papers *others);
