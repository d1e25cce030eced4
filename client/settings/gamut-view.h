/* Draws a paper's gamut against another, and lists its figures. */
#pragma once

#include "client/common/paper-service.h"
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
    Task *pending;
    Task *shown; /* the measurement that is being drawn, or NULL */
} GamutView;

GtkWidget *gamut_view_init(GamutView *view);
/* The other papers are offered for comparison. */
void gamut_view_show(GamutView *view, const PaperInfo *paper, const PaperInfos *others);
